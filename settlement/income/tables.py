from sap.files.declarations import EXPORTS
from sap.files.export import model_export
from settlement.income.models import StatementLine

EXPORTS.add(
    model_export(
        "statements",
        "Every line of the TSOs' statements.",
        StatementLine.objects.all(),
        "billing_month delivery_month tso border income returns remuneration compensation net number",
        number="document",
    )
)
