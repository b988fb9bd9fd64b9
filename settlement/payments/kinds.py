from sap.documents.kinds import KINDS, DocumentKind


def letter_kind(name: str, title: str, prefix: str) -> DocumentKind:
    return DocumentKind(name, title, prefix, "letters", {"pdf": "settlement.payments.printing.letter_pdf"})


KINDS.add(letter_kind("notice", "Notice", "NOT"))
