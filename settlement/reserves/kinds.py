from sap.documents.kinds import KINDS, DocumentKind

STATEMENT = KINDS.add(
    DocumentKind(
        "balancing_statement",
        "Balancing capacity statement",
        "BAL",
        "statements",
        {"pdf": "settlement.reserves.printing.statement_pdf"},
    )
)
REPORT = KINDS.add(
    DocumentKind(
        "forecast_report",
        "Forecast efficiency report",
        "FER",
        "reports",
        {"pdf": "settlement.reserves.printing.report_pdf"},
    )
)
