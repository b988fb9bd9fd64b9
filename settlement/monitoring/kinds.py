from sap.documents.kinds import KINDS, DocumentKind

MONITORING = KINDS.add(
    DocumentKind(
        "monitoring_report", "Monitoring report", "MON", "reports", {"pdf": "settlement.monitoring.printing.pdf"}
    )
)
