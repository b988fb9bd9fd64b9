"""A border's room and claims through a year, as they now stand."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet

from sap.core.errors import Refusal
from sap.core.money import Cents
from sap.documents.workings import recall
from sap.registry.models import Border
from settlement.compensation.models import BorderMonth
from settlement.compensation.rules import caps
from settlement.compensation.services.caps import DECEMBER, first_product_month, room_of


@dataclass(frozen=True)
class CapMonth:
    month: date
    room: caps.Room | None  # None while its short-term income is missing
    claims: dict[str, Cents]  # by participant
    payments: dict[str, Cents]

    @property
    def claimed(self) -> Cents:
        return sum(self.claims.values())

    @property
    def paid(self) -> Cents:
        return sum(self.payments.values())


@dataclass(frozen=True)
class CapYear:
    border: Border
    year: int
    months: list[CapMonth]
    is_settled: bool  # December has been computed
    true_ups: dict[str, Cents] | None  # by participant; before December, as if the year ended now

    @property
    def claims(self) -> dict[str, Cents]:
        return caps.summed(month.claims for month in self.months)

    @property
    def payments(self) -> dict[str, Cents]:
        return caps.summed(month.payments for month in self.months)

    @property
    def true_up(self) -> Cents | None:
        return None if self.true_ups is None else sum(self.true_ups.values())


def capped_borders() -> QuerySet[Border]:
    return Border.objects.exclude(cap="none")


def computed_months() -> QuerySet[BorderMonth]:
    return BorderMonth.objects.exclude(workings="")


def _room(record: BorderMonth) -> caps.Room | None:
    try:
        return room_of(record)[0]
    except Refusal:
        return None


def cap_year(border: Border, year: int) -> CapYear:
    within = {"month__year": year, "month__gte": first_product_month(border.code)}
    records = list(computed_months().filter(border=border, **within).order_by("month"))
    months = [CapMonth(record.month, _room(record), record.claims, record.paid) for record in records]
    is_settled = bool(records) and records[-1].month.month == DECEMBER
    rooms, true_ups = [month.room for month in months if month.room], None
    if border.cap == "yearly" and is_settled:
        true_ups = (recall(records[-1].workings)["year"] or {}).get("true_up", {})
    elif border.cap == "yearly" and len(rooms) == len(months):
        due = caps.capped(caps.summed(month.claims for month in months), caps.cap_of(rooms))
        true_ups = caps.true_up(due, caps.summed(month.payments for month in months))
    return CapYear(border, year, months, is_settled, true_ups)
