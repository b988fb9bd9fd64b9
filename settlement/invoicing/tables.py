from sap.files.declarations import EXPORTS
from sap.files.export import model_export
from settlement.invoicing.models import Invoice, Line

EXPORTS.add(
    model_export(
        "lines",
        "Every invoice line; positive when the participant owes.",
        Line.objects.all(),
        "billing_month participant kind auction border from to delivery_month amount number",
        billing_month="invoice__billing_month",
        number="invoice",
    )
)
EXPORTS.add(
    model_export(
        "invoices",
        "The participants' invoices, corrections and credit notes.",
        Invoice.objects.order_by("document__position"),
        "billing_month participant issued due charges gross_up charges_vat credits credits_vat interest payable number",
        issued="document__issued",
        due="document__due",
        number="document",
    )
)
