from sap.documents.kinds import KINDS, DocumentKind

KINDS.add(DocumentKind("statement", "Congestion income statement", "ST", "statements", exported=("pdf", "xlsx")))
