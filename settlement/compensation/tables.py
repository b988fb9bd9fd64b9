from sap.files.declarations import EXPORTS
from sap.files.export import model_export
from settlement.compensation.models import Cap

EXPORTS.add(
    model_export(
        "caps",
        "Capped borders with claims, as they now stand: by month, and by year once it is settled.",
        Cap.objects.order_by("border", "period"),
        "border period cap uncapped paid",
    )
)
