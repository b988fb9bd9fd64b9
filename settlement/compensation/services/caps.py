"""Applying a border's cap to a month, and settling up its year."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import Min

from clearing.auctions.models import Auction, Result
from clearing.rights.rules.facts import EMERGENCY, FORCE_MAJEURE
from sap.core.market_time import month_label, month_of
from sap.core.money import Cents
from settlement.compensation.models import BorderMonth, Cap
from settlement.compensation.rules import caps
from settlement.prices.rules import income_totals
from settlement.prices.services import short_term_income

DECEMBER = 12


def room_of(record: BorderMonth) -> tuple[caps.Room, list[str]]:
    """With the origins of its short-term income. Raises Refusal if that is missing."""
    rows = short_term_income(record.month, [record.border_id], "cap")[record.border_id]
    deducted = (record.returns, record.total("uiosi", "ftr"), record.total(FORCE_MAJEURE), record.total(EMERGENCY))
    return caps.Room(record.long_term, *income_totals(rows), *deducted), list(dict.fromkeys(r.origin for r in rows))


def first_product_month(border: str) -> date:
    """A year's cap counts the months from this one on."""
    products = Result.objects.filter(border=border, auction__status=Auction.Status.CLEARED)
    return month_of(products.aggregate(first=Min("auction__first_day"))["first"] or date.max)


def cap_month(record: BorderMonth) -> dict[str, Any] | None:
    """Sets `record.paid`, and gives the workings if a cap applies."""
    period, claims = month_label(record.month), record.claims
    record.paid = claims
    if record.border.cap == "none" or not claims:
        Cap.objects.filter(border=record.border, period=period).delete()
        return None
    workings = _apply(period, [record], claims)
    record.paid = workings["due"]
    return workings


def settle_year(record: BorderMonth) -> dict[str, Any] | None:
    """With December on a border capped by the year: the workings, whose `true_up` is by participant."""
    if record.month.month != DECEMBER:
        return None
    period, border = str(record.month.year), record.border
    months = [*border.months.filter(month__year=record.month.year, month__lt=record.month).order_by("month"), record]
    claims = caps.summed(month.claims for month in months)
    if border.cap != "yearly" or not claims:
        Cap.objects.filter(border=border, period=period).delete()
        return None
    first_month = first_product_month(border.code)
    workings = _apply(period, [month for month in months if month.month >= first_month], claims)
    paid = caps.summed(month.paid for month in months)
    by_month = {month_label(m.month): {"claims": m.claims, "paid": m.paid} for m in months if m.claims}
    return workings | {"months": by_month, "paid": paid, "true_up": caps.true_up(workings["due"], paid)}


def _apply(period: str, months: Sequence[BorderMonth], claims: Mapping[str, Cents]) -> dict[str, Any]:
    rooms = {month_label(month.month): room_of(month) for month in months}
    cap = caps.cap_of(room for room, _ in rooms.values())
    due = caps.capped(claims, cap)
    totals = {"cap": cap, "uncapped": sum(claims.values()), "paid": sum(due.values())}
    Cap.objects.update_or_create(border_id=months[0].border_id, period=period, defaults=totals)
    terms = {label: {**room._asdict(), "origins": origins} for label, (room, origins) in rooms.items()}
    return {"period": period, "rooms": terms, "cap": cap, "claims": claims, "due": due}
