"""One netted invoice is two in EN 16931: the operator's, and the one self-billed in the participant's name.

Each states what the netting has settled as already paid, so their amounts due differ by the amount payable.
"""

from collections.abc import Iterable
from decimal import Decimal

from sap.core.market_time import parse_month
from sap.core.money import Cents
from sap.documents.einvoice import EInvoice, Line
from sap.documents.models import Document
from sap.documents.wording import amount
from settlement.invoicing.models import Kind
from settlement.invoicing.printing.lines import PrintedLine, charged, self_billed
from settlement.invoicing.printing.summary import Content, invoiced_total, self_billed_total
from settlement.invoicing.services.invoices import CREDIT_NOTE

SELF_BILLING_WORDING = "Self-billing: issued by the customer in the name and on behalf of the supplier (HAR 65(5))."


def operators_invoice(document: Document) -> EInvoice:
    content = document.content
    lines, gross_up = charged(content["lines"]), content["totals"]["gross_up"]
    items = [_item(line) for line in lines] + [
        Line("Gross-up for withholding tax (HAR 64)", group["gross_up"], Decimal(group["vat_percent"]))
        for group in content["vat_groups"]
        if group["gross_up"]
    ]
    # BR-16 wants a line even in a month that has only credits.
    nothing = Line("No charges", 0, Decimal(content["lines"][0]["vat_percent"]))
    settled = [("Less tax withheld", gross_up), ("Netted against the self-billed invoice", _netted(content))]
    return EInvoice(
        document,
        items or [nothing],
        invoiced_total(content),
        settled=gross_up + _netted(content),
        payment_terms=" ".join(f"{name}: EUR {amount(abs(cents))}." for name, cents in settled if cents),
        by_transfer=content["pays_by"] == "transfer" or document.total < 0,
        corrects=_corrected(lines),
        titled_credit_note=document.kind == CREDIT_NOTE,
    )


def participants_invoice(document: Document) -> EInvoice:
    """Of the self-billed part; or of the invoice itself, whose PDF shows that part."""
    whole, lines = document.part_of or document, self_billed(document.content["lines"])
    parts = Document.objects.filter(part_of__in=_corrected(lines)).order_by("position")
    return EInvoice(
        document,
        [_item(line) for line in lines],
        self_billed_total(document.content),
        self_billed=True,
        settled=_netted(whole.content) if "totals" in whole.content else 0,
        payment_terms=f"Netted on {whole.number} (HAR 65(8)).",
        by_transfer=whole.total < 0,
        corrects=list(parts.values_list("number", flat=True)),
        notes=[SELF_BILLING_WORDING],
    )


def _item(printed: PrintedLine) -> Line:
    line = printed.line
    rate = None if line["kind"] == Kind.INTEREST else Decimal(line["vat_percent"])
    return Line(printed.title, printed.cents, rate, printed.description, parse_month(line["delivery_month"]))


def _corrected(lines: Iterable[PrintedLine]) -> list[str]:
    return sorted({number for printed in lines for number in printed.line["corrects"]})


def _netted(content: Content) -> Cents:
    """HAR 65(8). Nothing is netted where both parts are owed by the same side."""
    owed, credited = invoiced_total(content) - content["totals"]["gross_up"], self_billed_total(content)
    return min(owed, credited, key=abs) if owed * credited > 0 else 0
