from sap.documents.kinds import KINDS, DocumentKind

RENDERERS = "settlement.invoicing.printing.renderers"
INVOICE = {"pdf": f"{RENDERERS}.invoice_pdf", "xml": f"{RENDERERS}.invoice_xml"}
SELF_BILLING = {"pdf": f"{RENDERERS}.self_billing_pdf", "xml": f"{RENDERERS}.self_billing_xml"}

KINDS.add(DocumentKind("invoice", "Invoice", "INV", "invoices", INVOICE, exported=("pdf", "xml")))
KINDS.add(DocumentKind("correction", "Correcting invoice", "COR", "invoices", INVOICE, exported=("pdf", "xml")))
KINDS.add(DocumentKind("credit_note", "Credit note", "CN", "invoices", INVOICE, exported=("pdf", "xml")))
# The invoice's PDF shows this part too (HAR 65(5)(b)), so its own PDF is made only on request.
KINDS.add(DocumentKind("self_billing", "Self-billed invoice", "SB", "invoices", SELF_BILLING, exported=("xml",)))
