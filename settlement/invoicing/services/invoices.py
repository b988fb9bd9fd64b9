"""Invoices: the total to date, less what earlier invoices hold.

An invoice's content is {"lines", "vat_groups", "totals", "pays_by", "corrects", "rates_origin"}, in cents. A
self-billed part is a document of its own, whose content has the invoice's credit `lines` and their `vat_groups`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet

from sap.core.market_time import month_label, parse_month
from sap.core.working_days import WorkingDays
from sap.database.bulk import batches, insert_rows
from sap.documents.issuing import Draft
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant
from sap.registry.services import tax_rates
from settlement.invoicing import rules
from settlement.invoicing.models import KEY, Figure, Invoice, Kind, Line

INVOICE, CORRECTION, CREDIT_NOTE, SELF_BILLING = "invoice", "correction", "credit_note", "self_billing"
LINE_KEY = ("kind", "auction", "border", "from_zone", "to_zone", "delivery_month")
KIND_ORDER = {kind: position for position, kind in enumerate(Kind.values)}
Content = dict[str, Any]


def _rate(value: Decimal) -> str:
    return f"{value.normalize():f}"


def draft_invoices(
    figures: QuerySet[Figure], run: str, month: date, issued: date, calendar: WorkingDays, *, correcting: bool
) -> list[Draft]:
    """One invoice for each participant with an unbilled figure among these, each followed by its self-billed part."""
    in_force = tax_rates(issued)
    rates = {code: (_rate(vat), _rate(withheld)) for code, (vat, withheld, _) in in_force.items()}
    earlier = defaultdict(list)
    billed_before = Line.objects.filter(figure__in=figures).order_by("pk")
    for figure, *line in billed_before.values_list("figure_id", "invoice_id", "vat_percent", "withholding_percent"):
        earlier[figure].append(line)
    lines: dict[str, list[Content]] = defaultdict(list)
    details = ("mw", "mwh", "price", "instalment", "workings")
    for line in figures.values("id", "participant_id", *LINE_KEY, "amount", "billed", *details):
        participant, figure, total = line.pop("participant_id"), line.pop("id"), line["amount"]
        history = earlier.get(figure, ())
        # A correcting line keeps the rates of the line that it corrects.
        line["vat_percent"], line["withholding_percent"] = history[0][1:] if history else rates[participant]
        line["delivery_month"] = month_label(line["delivery_month"])
        line |= {
            "figure": figure,
            "total": total,
            "amount": total - line["billed"],
            "corrects": [h[0] for h in history],
        }
        lines[participant].append(line)
    participants = Participant.objects.in_bulk()
    return [
        replace(draft, content=draft.content | {"rates_origin": in_force[code].origin})
        for code in sorted(lines)
        for draft in _drafts(participants[code], lines[code], f"{run} {code}", month, issued, calendar, correcting)
    ]


def _order(line: Content) -> tuple[Any, ...]:
    return not line["border"], line["border"], KIND_ORDER[line["kind"]], *(line[name] for name in LINE_KEY)


def _drafts(
    party: Participant,
    lines: list[Content],
    key: str,
    month: date,
    issued: date,
    calendar: WorkingDays,
    correcting: bool,
) -> Iterator[Draft]:
    lines.sort(key=_order)
    for position, line in enumerate(lines, 1):
        line["position"] = position
    taxed = [rules.TaxedAmount(*(line[name] for name in rules.TaxedAmount._fields)) for line in lines]
    groups = rules.vat_groups(taxed)
    totals = rules.totals(taxed, groups)
    content = {
        "lines": lines,
        "vat_groups": [group._asdict() for group in groups],
        "totals": {**totals._asdict(), "payable": totals.payable},
        "pays_by": party.pays_by,
        "corrects": sorted({number for line in lines for number in line["corrects"]}),
    }
    kind = INVOICE if not correcting else CREDIT_NOTE if totals.payable < 0 else CORRECTION
    due = rules.due_date(issued, totals.payable, calendar)
    yield Draft(f"invoice {key}", kind, party, month, issued, content, totals.payable, due, _legs(totals))
    if credited := [line for line in lines if line["kind"] not in (rules.RIGHTS, rules.INTEREST)]:  # HAR 65(5)
        used = {line["vat_percent"] for line in credited}
        part = {"lines": credited, "vat_groups": [group._asdict() for group in groups if group.vat_percent in used]}
        total = -totals.credits - totals.credits_vat
        yield Draft(f"self-billing {key}", SELF_BILLING, party, month, issued, part, total, part_of=f"invoice {key}")


def _legs(totals: rules.Totals) -> list[Leg]:
    return [
        Leg(Account.CONGESTION_INCOME, -totals.charges),
        Leg(Account.CONGESTION_INCOME, totals.credits),
        Leg(Account.VAT_OUTPUT, -totals.charges_vat),
        Leg(Account.VAT_INPUT, totals.credits_vat),
        Leg(Account.GROSS_UP, -totals.gross_up),
        Leg(Account.TAX_WITHHELD, totals.gross_up),
        Leg(Account.INTEREST, -totals.interest),
    ]


TOTALS = (*rules.Totals._fields, "payable")
LINE_FIELDS = ("invoice_id", *KEY, "amount", "position", "figure_id", "vat_percent", "withholding_percent")


def line_rows(document: Document) -> Iterator[tuple[Any, ...]]:
    for line in document.content["lines"]:
        key = (document.participant_id, *(line[name] for name in LINE_KEY[:-1]), parse_month(line["delivery_month"]))
        taxes = (line["vat_percent"], line["withholding_percent"])
        yield document.number, *key, line["amount"], line["position"], line["figure"], *taxes


def record_invoices(documents: Sequence[Document]) -> None:
    """After issue: the rows for queries, and the figures as billed."""
    invoices = [document for document in documents if document.kind in (INVOICE, CORRECTION, CREDIT_NOTE)]
    heads = ((d.number, d.participant_id, d.period, *(d.content["totals"][name] for name in TOTALS)) for d in invoices)
    insert_rows(Invoice, ["document_id", "participant_id", "billing_month", *TOTALS], heads)
    insert_rows(Line, LINE_FIELDS, (row for document in invoices for row in line_rows(document)))
    for numbers in batches(document.number for document in invoices):
        Figure.objects.filter(lines__invoice__in=numbers).update(billed=F("amount"))
