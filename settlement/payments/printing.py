from sap.documents.models import Document
from sap.documents.pdf import document_pdf
from settlement.payments.services.letters import OWN_REFERENCE


def letter_pdf(document: Document) -> bytes:
    quoted = document.content["pay_with"]
    reference = document.reference if quoted == OWN_REFERENCE else quoted
    return document_pdf(document, "payments/letter.html", reference=reference)
