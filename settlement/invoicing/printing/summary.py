"""The summary on an invoice's first page. Each row can be opened into its explanation under its key."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from sap.core.money import Cents
from sap.documents.wording import amount
from settlement.invoicing.models import Kind
from settlement.invoicing.printing.lines import is_self_billed

Content = Mapping[str, Any]


class Row(NamedTuple):
    key: str  # the rows of several VAT rates share one
    label: str
    cents: Cents  # positive when the participant owes
    is_total: bool = False


def invoiced_total(content: Content) -> Cents:
    """What the operator invoices in its own name, before tax is withheld and the self-billed part is netted."""
    return sum(content["totals"][name] for name in ("charges", "gross_up", "charges_vat", "interest"))


def self_billed_total(content: Content) -> Cents:
    return sum(group["credits"] + group["credits_vat"] for group in content["vat_groups"])


def summary(content: Content) -> list[Row]:
    payable = Row("payable", "Amount payable", content["totals"]["payable"], is_total=True)
    return [*_charges(content), *credit_rows(content), payable]


def _charges(content: Content) -> Iterator[Row]:
    totals, lines = content["totals"], content["lines"]
    rights = [line for line in lines if line["kind"] == Kind.RIGHTS]
    if rights:
        yield Row("charges", "Long-term transmission rights", totals["charges"])
    if totals["gross_up"]:
        rates = " and ".join(sorted({f"{line['withholding_percent']}%" for line in rights} - {"0%"}))
        yield Row("gross_up", f"Gross-up for {rates} withholding tax", totals["gross_up"])
    for group in content["vat_groups"]:
        if any(line["vat_percent"] == group["vat_percent"] for line in rights):
            label = f"VAT at {group['vat_percent']}% on {amount(group['charges'] + group['gross_up'])}"
            yield Row("charges_vat", label, group["charges_vat"])
    if any(line["kind"] == Kind.INTEREST for line in lines):
        yield Row("interest", "Interest", totals["interest"])
    yield Row("invoiced", "Total invoiced", invoiced_total(content), is_total=True)
    if totals["gross_up"]:
        yield Row("withheld", "Less tax withheld", -totals["gross_up"])


def credit_rows(content: Content) -> list[Row]:
    """Of an invoice, or of its self-billed part."""
    rates = {line["vat_percent"] for line in content["lines"] if is_self_billed(line)}
    groups = [group for group in content["vat_groups"] if group["vat_percent"] in rates]
    if not groups:
        return []
    return [
        Row("credits", "Less self-billed remuneration and compensation", -sum(g["credits"] for g in groups)),
        *(
            Row("credits_vat", f"Less VAT at {g['vat_percent']}% on {amount(g['credits'])}", -g["credits_vat"])
            for g in groups
        ),
    ]
