from sap.documents.kinds import KINDS, DocumentKind

KINDS.add(DocumentKind("invoice", "Invoice", "INV", "invoices"))
KINDS.add(DocumentKind("correction", "Correcting invoice", "COR", "invoices"))
KINDS.add(DocumentKind("credit_note", "Credit note", "CN", "invoices"))
KINDS.add(DocumentKind("self_billing", "Self-billed invoice", "SB", "invoices", exported=()))
