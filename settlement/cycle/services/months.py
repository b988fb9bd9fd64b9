"""Bringing delivery months up to date. Only those whose inputs have changed are computed again.

The workings of a border's month, which its invoice and statement lines name, are {"border", "month", "delivery"
(the digest of the delivery's workings), "earned", "instalments", "returned", "pool", "cap", "year", "amounts",
"invoked", "key"}.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import Min

from clearing.auctions.models import Auction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import month_label, month_of, months_between
from sap.core.money import Cents
from sap.database.bulk import insert_rows
from sap.documents.workings import keep
from sap.files.models import InputChange
from sap.registry.models import Border
from sap.registry.services import Share, keys_in_force
from settlement.compensation.models import BorderMonth
from settlement.compensation.services.caps import DECEMBER, cap_month, settle_year
from settlement.income.rules import Amounts, share_out
from settlement.income.services.long_term import LongTerm, delivering, long_term_income, pools
from settlement.income.services.statements import set_tso_figures
from settlement.invoicing.models import KEY, Figure, Kind
from settlement.invoicing.services.figures import Key, Total, set_figures

SAVED = ["stale", "delivery", "earned", "long_term", "returns", "paid", "workings"]


def settle_months(through: date, day: date, held: Collection[str] = ()) -> set[str]:
    """Up to that delivery month, as of that day. Gives the borders left out: those held, and their pools."""
    _mark_stale(through)
    stale = BorderMonth.objects.filter(stale=True, month__lte=through)
    months = sorted(set(stale.values_list("month", flat=True)))
    left_out = _with_their_pools(set(held), months)
    for month in months:
        if stale.filter(month=month).exclude(border__in=left_out).exists():
            records = BorderMonth.objects.filter(month=month).exclude(border__in=left_out)
            _settle(month, list(records.select_related("border__source").order_by("border")), day)
    return left_out


def _mark_stale(through: date) -> None:
    for first_day, last_day in set(InputChange.objects.values_list("first_day", "last_day")):
        BorderMonth.objects.filter(month__range=(month_of(first_day), last_day)).update(stale=True)
        BorderMonth.objects.filter(month=date(last_day.year, DECEMBER, 1)).update(stale=True)  # for the true-up
    InputChange.objects.all().delete()
    if first := Auction.objects.filter(status=Auction.Status.CLEARED).aggregate(day=Min("first_day"))["day"]:
        known, borders = set(BorderMonth.objects.values_list("border_id", "month")), Border.objects.in_bulk()
        wanted = [(border, month) for month in months_between(first, through) for border in borders]
        insert_rows(BorderMonth, ["border_id", "month"], (pair for pair in wanted if pair not in known))


def _with_their_pools(held: set[str], months: Sequence[date]) -> set[str]:
    groups = [set(members) for month in months for members in pools(month).values()] if held else []
    while joined := [group for group in groups if group & held and group - held]:
        held = held.union(*joined)
    return held


def _settle(month: date, records: list[BorderMonth], day: date) -> None:
    from settlement.compensation.services.delivery import refresh_deliveries  # brings in numpy

    borders, keys = [record.border_id for record in records], keys_in_force(month)
    refresh_deliveries(month, records)
    long_term = long_term_income(month, borders, day)
    provisional = delivering(month).exclude(final_on__lt=day).exists()
    totals: dict[Key, Total] = {}
    shares: dict[tuple[str, str], Amounts] = {}
    problems: list[Problem] = []
    for record in records:
        try:
            workings, by_tso = _close(record, long_term[record.border_id], keys.get(record.border_id, []))
        except Refusal as refusal:
            problems += refusal.problems
            continue
        record.workings, record.stale = keep(workings), provisional
        totals |= _credits(record, long_term[record.border_id], workings)
        shares |= {(tso, record.border_id): amounts for tso, amounts in by_tso.items()}
        record.save(update_fields=SAVED)
    if problems:
        raise Refusal(dict.fromkeys(problems))
    if provisional:
        BorderMonth.objects.filter(month=month.replace(month=DECEMBER)).update(stale=True)
    scope = Figure.objects.filter(delivery_month=month, border__in=borders).exclude(kind=Kind.RIGHTS)
    workings_by_border = {record.border_id: record.workings for record in records}
    # A figure that has fallen to zero is explained by the new workings too.
    gone = {Key(*key): Total(0, workings=workings_by_border[key[3]]) for key in scope.values_list(*KEY)}
    set_figures(scope, gone | totals)
    set_tso_figures(month, workings_by_border, shares)


def _close(record: BorderMonth, long_term: LongTerm, key: Sequence[Share]) -> tuple[dict[str, Any], dict[str, Amounts]]:
    record.long_term, record.returns = long_term.income, long_term.returns
    cap, year = cap_month(record), settle_year(record)
    compensation = sum(record.paid.values()) + (sum(year["true_up"].values()) if year else 0)
    amounts = Amounts(long_term.income, long_term.returns, record.total(Kind.UIOSI, Kind.FTR), compensation)
    if any(amounts) and not key:
        raise Refusal(f"{record.border_id} has no sharing key in force on {record.month}.", "Load its border_shares.")
    invoked: dict[str, Cents] = defaultdict(int)
    for *_, tso, amount, _ in record.earned:
        if tso:
            invoked[tso] += amount
    workings = {
        "border": record.border_id,
        "month": month_label(record.month),
        "delivery": record.delivery,
        "earned": record.earned,
        "instalments": long_term.instalments,
        "returned": long_term.returned,
        "pool": long_term.pool,
        "cap": cap,
        "year": year,
        "amounts": amounts._asdict(),
        "invoked": invoked,
        "key": [[share.tso, str(share.fraction), str(share.valid_from), share.origin] for share in key],
    }
    return workings, share_out(amounts, {share.tso: share.fraction for share in key}, invoked)


def _credits(record: BorderMonth, long_term: LongTerm, workings: Mapping[str, Any]) -> dict[Key, Total]:
    """One total for each line key: two invoking TSOs, or returns from two auctions, make one line."""
    totals: dict[Key, Total] = {}
    for participant, kind, auction, zones, part in _owed(record, long_term, workings):
        key = Key(participant, kind, auction, record.border_id, *zones, record.month)
        if before := totals.get(key):
            mw = part.mw and part.mw + (before.mw or 0)
            part = part._replace(amount=part.amount + before.amount, mw=mw, mwh=(part.mwh or 0) + (before.mwh or 0))
        totals[key] = Total(*part[:-1], record.workings)
    return totals


def _owed(
    record: BorderMonth, long_term: LongTerm, workings: Mapping[str, Any]
) -> Iterator[tuple[str, str, str, tuple[str, str], Total]]:
    for participant, kind, from_zone, to_zone, _, amount, mwh in record.earned:
        paid = record.paid.get(participant, 0) if kind == Kind.SECURITY else amount
        yield participant, kind, "", (from_zone, to_zone), Total(-paid, mwh=mwh)
    for row in long_term.returned:
        total = Total(-row.amount, row.mw, row.mw * row.hours, row.price)
        yield row.participant, Kind.RETURN.value, row.to_auction, (row.from_zone, row.to_zone), total
    for participant, amount in (workings["year"]["true_up"] if workings["year"] else {}).items():
        yield participant, Kind.CAP_TRUE_UP.value, "", ("", ""), Total(-amount)
