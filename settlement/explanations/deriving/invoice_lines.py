"""A line of an invoice: its total to date, less what earlier invoices hold."""

from typing import Any

from sap.documents.explaining import Explanation, Link
from sap.documents.workings import recall
from settlement.explanations.deriving.auctions import derive_instalment, derive_return
from settlement.explanations.deriving.caps import apply_cap, derive_true_up
from settlement.explanations.deriving.derivation import Derivation, added, eur, expect
from settlement.explanations.deriving.hourly_views import changes_table
from settlement.explanations.deriving.hours import derive_hours
from settlement.explanations.deriving.interest import derive_interest
from settlement.explanations.deriving.keys import line_key
from settlement.explanations.deriving.periods import Wanted, paid_periods
from settlement.invoicing import models
from settlement.invoicing.models import Kind
from settlement.invoicing.printing.lines import Line, is_self_billed

LADDER = "Where there is none, the daily auction's price applies, and failing that the price at which it was bought."
HOURLY = {
    Kind.UIOSI: ("HAR 48", f"A right that is not nominated earns the day-ahead price spread, if positive. {LADDER}"),
    Kind.FTR: ("HAR 48", f"A financial right earns the day-ahead price spread, if positive. {LADDER}"),
    Kind.SECURITY: (
        "HAR 59",
        "A right that is curtailed for operational security is compensated at the day-ahead price spread, unless "
        "the border's annex says otherwise. Any cap is shared in proportion to the holders' claims.",
    ),
    Kind.FORCE_MAJEURE: (
        "HAR 60",
        "A right curtailed for force majeure is refunded at the price at which it was bought.",
    ),
    Kind.EMERGENCY: (
        "HAR 61",
        "A right that is curtailed in an emergency after firmness is compensated at the day-ahead price spread, or "
        "where there is none at the price at which it was bought.",
    ),
}


def explain_line(line: Line, participant: str) -> Explanation:
    derivation = _total_to_date(line, participant)
    if is_self_billed(line):
        derivation.negate("Credited to you", "self-billed, and negative on the invoice", "HAR 65(5)")
    expect(derivation.cents, line["total"])
    if line["corrects"]:
        _less_billed(derivation, line, participant)
    return derivation.explains(line["amount"])


def _wanted(line: Line) -> Wanted:
    return lambda kind, from_zone, to_zone, _: (
        (kind, from_zone, to_zone) == (line["kind"], line["from_zone"], line["to_zone"])
    )


def _total_to_date(line: Line, participant: str) -> Derivation:
    if line["kind"] == Kind.RIGHTS:
        return derive_instalment(line, participant)
    workings: dict[str, Any] = recall(line["workings"])
    if line["kind"] == Kind.INTEREST:
        return _interest(line, workings)
    if line["kind"] == Kind.RETURN:
        return derive_return(line, participant, workings)
    if line["kind"] == Kind.CAP_TRUE_UP:
        return derive_true_up(workings["year"], participant)
    article, summary = HOURLY[line["kind"]]
    capped = line["kind"] == Kind.SECURITY and workings["cap"]
    label = "Your claim" if capped else "Earned in the month"
    derivation = derive_hours(summary, article, workings, _wanted(line), participant, label)
    if capped:
        apply_cap(derivation, workings["cap"], participant)
    return derivation


def _interest(line: Line, workings: dict[str, Any]) -> Derivation:
    derivation = derive_interest(workings)
    if derivation.cents and not line["total"]:  # the line still names the workings of what it takes back
        derivation.arrive("No longer due", "the payment has turned out to be on time", 0)
    return derivation


def _less_billed(derivation: Derivation, line: Line, participant: str) -> None:
    billed = models.Line.objects.filter(figure=line["figure"], invoice__in=line["corrects"])
    earlier = list(billed.select_related("invoice__document").order_by("pk"))
    for row in earlier:
        link = Link(line_key(row.position), row.invoice_id)
        derivation.note(f"Already billed on {row.invoice_id}", "", eur(row.amount), link=link)
    terms = [line["total"], *(-row.amount for row in earlier)]
    derivation.arrive("This correction", added(terms), sum(terms), "HAR 65(14)", row="Less already billed")
    if line["kind"] in HOURLY:
        last = earlier[-1].invoice.document
        versions = (recall(each["workings"]) for each in (last.content["lines"][earlier[-1].position - 1], line))
        before, now = (paid_periods(workings, _wanted(line), participant) for workings in versions)
        if (changes := changes_table(before, now, last.number)).rows:
            derivation.tables.append(changes)
