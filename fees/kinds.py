from sap.documents.kinds import KINDS, DocumentKind

REPORT_FORMATS = {"pdf": "fees.printing.report_pdf", "xlsx": "fees.workbook.report_workbook"}
INVOICE_FORMATS = {"pdf": "fees.printing.invoice_pdf", "xml": "fees.printing.invoice_xml"}

PROPOSAL = KINDS.add(
    DocumentKind("fee_proposal", "Proposed fee application report", "FP", "reports", REPORT_FORMATS, ("pdf", "xlsx"))
)
APPROVED = KINDS.add(
    DocumentKind("fee_report", "Fee application report", "FAR", "reports", REPORT_FORMATS, ("pdf", "xlsx"))
)
POOL_REPORT = KINDS.add(
    DocumentKind("cost_pool_report", "Cost pool report", "CPR", "reports", {"pdf": "fees.printing.pool_pdf"})
)
FEE_INVOICE = KINDS.add(DocumentKind("fee_invoice", "Fee invoice", "FEE", "invoices", INVOICE_FORMATS, ("pdf", "xml")))
