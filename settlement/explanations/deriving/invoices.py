"""Every amount of an invoice: its lines, and the gross-up, VAT and netting over them (HAR 64, 65)."""

from collections import Counter
from collections.abc import Iterable
from functools import partial
from itertools import groupby

from sap.core.money import Cents
from sap.documents.explaining import Amount, Explanation, Input, Link
from sap.documents.models import Document
from sap.documents.wording import amount
from settlement.explanations.deriving.derivation import Derivation, added, eur, sum_of
from settlement.explanations.deriving.invoice_lines import explain_line
from settlement.explanations.deriving.keys import line_key
from settlement.invoicing import rules
from settlement.invoicing.models import Kind
from settlement.invoicing.printing.lines import Line, PrintedLine, is_self_billed
from settlement.invoicing.printing.summary import Row, credit_rows, summary

RATES = "A correcting line keeps the rate of the line that it corrects."


def invoice_amounts(document: Document) -> list[Amount]:
    return _amounts(document, summary(document.content))


def self_billing_amounts(document: Document) -> list[Amount]:
    return _amounts(
        document, [*credit_rows(document.content), Row("payable", "Total self-billed", document.total, True)]
    )


def _label(line: Line) -> str:
    printed = PrintedLine(line)
    return f"{printed.title}, {printed.month}" + (" (correction)" if line["corrects"] else "")


def _merged(rows: list[Row]) -> Row:
    """The VAT of several rates opens as one amount."""
    return Row(rows[0].key, "; ".join(r.label for r in rows), sum(r.cents for r in rows), rows[0].is_total)


def _amounts(document: Document, printed: list[Row]) -> list[Amount]:
    rows = [_merged(list(same)) for _, same in groupby(printed, lambda row: row.key)]
    totals = [
        Amount(r.key, r.label, r.cents, partial(_explain_row, document, rows, r), "Summary", r.is_total) for r in rows
    ]
    return totals + [
        Amount(
            line_key(line["position"]),
            _label(line),
            line["amount"],
            partial(explain_line, line, document.party_code),
            f"Border {line['border']}" if line["border"] else "Late payment",
        )
        for line in document.content["lines"]
    ]


def _parts(lines: Iterable[Line]) -> list[tuple[str, Cents, str]]:
    return [(_label(line), line["amount"], line_key(line["position"])) for line in lines]


def _explain_row(document: Document, rows: list[Row], row: Row) -> Explanation:
    lines = document.content["lines"]
    rights = [line for line in lines if line["kind"] == Kind.RIGHTS]
    credited, interest = list(filter(is_self_billed, lines)), [line for line in lines if line["kind"] == Kind.INTEREST]
    above = [(other.label, other.cents, other.key) for other in rows[: rows.index(row)] if not other.is_total]
    sums = {
        "charges": ("The instalments that have fallen due and were not yet invoiced.", "HAR 65(3)", _parts(rights)),
        "credits": ("What you have earned, invoiced by us in your name.", "HAR 65(5)", _parts(credited)),
        "interest": ("Interest bears neither VAT nor gross-up.", "HAR 67(4)", _parts(interest)),
        "invoiced": ("All that we invoice in our own name, before netting.", "HAR 65(3)", above),
        "payable": ("Charges and credits are netted. A negative balance is paid to you.", "HAR 65(8)", above),
    }
    if row.key in sums:
        return sum_of(*sums[row.key], row.label).explains(row.cents)
    if row.key in ("gross_up", "withheld"):
        derivation = _gross_up(document, rights)
        if row.key == "withheld":
            derivation.negate(row.label, "you pay it to your tax office, not to us", "HAR 64(2)")
        return derivation.explains(row.cents)
    return _vat(document, rights if row.key == "charges_vat" else credited).explains(row.cents)


def _rate_input(document: Document, name: str, field: str, rate: str) -> Input:
    """The document knows where its own day's rates came from; a correction's are those of an earlier one."""
    lines = [line for line in document.content["lines"] if line[field] == rate]
    inherited = ", ".join(sorted({line["corrects"][0] for line in lines if line["corrects"]}))
    origin = (
        f"as on {inherited}" if all(line["corrects"] for line in lines) else document.content.get("rates_origin", "")
    )
    return Input(name, f"{rate}%", origin)


def _charges_by_rates(lines: Iterable[Line]) -> dict[tuple[str, str], Cents]:
    charges: Counter[tuple[str, str]] = Counter()
    for line in lines:
        charges[line["vat_percent"], line["withholding_percent"]] += line["amount"]
    return charges


def _gross_up(document: Document, rights: list[Line]) -> Derivation:
    summary = "Where you must withhold tax, the charges are raised so that what is left equals them. VAT is not raised."
    derivation = Derivation(summary, "HAR 64")
    for (_, withheld), charges in _charges_by_rates(rights).items():
        formula = f"round({amount(charges)} ÷ (1 − {withheld}%)) − {amount(charges)}"
        derivation.add(
            f"Gross-up at {withheld}%", formula, rules.gross_up(charges, withheld), "HAR 64(2)", Link("charges")
        )
        derivation.inputs.append(_rate_input(document, "Withholding rate", "withholding_percent", withheld))
    if len(derivation.steps) > 1:
        derivation.arrive("Gross-up", "the sum", derivation.cents)
    return derivation


def _vat(document: Document, lines: list[Line]) -> Derivation:
    summary = f"VAT is computed once for each rate, on the sum of its lines, and never line by line. {RATES}"
    derivation, charges = Derivation(summary, "HAR 65(3)(d)"), lines[0]["kind"] == Kind.RIGHTS
    rates = {line["vat_percent"] for line in lines}
    for group in (group for group in document.content["vat_groups"] if group["vat_percent"] in rates):
        rate = group["vat_percent"]
        base = net = sum(line["amount"] for line in lines if line["vat_percent"] == rate)
        derivation.note(f"Lines at {rate}%", "", eur(net), link=Link("charges" if charges else "credits"))
        if charges and group["gross_up"]:
            base += group["gross_up"]
            derivation.note("With the gross-up", added([net, group["gross_up"]]), eur(base), "HAR 64", Link("gross_up"))
        derivation.add(f"VAT at {rate}%", f"{amount(base)} × {rate}%, rounded", rules.vat(base, rate), "HAR 65(3)(d)")
        derivation.inputs.append(_rate_input(document, "VAT rate", "vat_percent", rate))
    if len(rates) > 1:
        derivation.arrive("VAT", "the sum over the rates", derivation.cents)
    return derivation
