from sap.documents.kinds import KINDS, DocumentKind

FILES = {name: f"settlement.income.printing.renderers.statement_{name}" for name in ("pdf", "xlsx", "csv")}

KINDS.add(DocumentKind("statement", "Congestion income statement", "ST", "statements", FILES, exported=("pdf", "xlsx")))
