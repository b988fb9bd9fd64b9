"""An auction's life in time: what is published when, and by when it can be contested (HAR 27 to 37)."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum

from clearing.auctions.rules import CONTESTATION_WORKING_DAYS, Product
from sap.core.market_time import market_day, midnight
from sap.core.working_days import SATURDAY, WorkingDays

CONTEST_WITHIN_WORKING_DAYS = 2  # HAR 37(2)
BETWEEN_SPECIFICATIONS = timedelta(hours=4)  # HAR 29(3)
YEARLY_NOTICE, NOTICE_WORKING_DAYS = timedelta(weeks=1), 2  # HAR 29(2)
PROVISIONAL_LEAD_WORKING_DAYS = 2


class Timeframe(StrEnum):
    """SAP 38(2)."""

    YEARLY = "yearly"
    SEASONAL = "seasonal"
    QUARTERLY = "quarterly"
    MONTHLY = "monthly"
    WEEKLY = "weekly"
    WEEKEND = "weekend"


class Phase(StrEnum):
    PLANNED = "planned"
    PROVISIONAL_SPECIFICATION = "provisional specification"
    FINAL_SPECIFICATION = "final specification"
    OPEN = "open for bids"
    CLOSED = "bidding closed"
    PROVISIONAL_RESULTS = "provisional results"
    FINAL_RESULTS = "final results"
    CANCELLED = "cancelled"


def timeframe_of(product: Product) -> Timeframe:
    if months := len(product.whole_months):
        return {1: Timeframe.MONTHLY, 3: Timeframe.QUARTERLY, 12: Timeframe.YEARLY}.get(months, Timeframe.SEASONAL)
    in_one_weekend = product.first_day.weekday() >= SATURDAY and (product.last_day - product.first_day).days < 2
    return Timeframe.WEEKEND if in_one_weekend else Timeframe.WEEKLY


@dataclass(frozen=True)
class Timetable:
    """The days are included to their end."""

    provisional_specification: datetime
    final_specification: datetime  # returns are taken until then, so that the offer is final
    specifications_due: date  # the last day that HAR 29(2) allows
    opens: datetime
    closes: datetime
    results_on: date
    contest_until: date
    final_on: date

    @classmethod
    def of(
        cls,
        product: Product,
        opens: datetime,
        closes: datetime,
        return_deadline: datetime,
        specified_at: datetime | None,
        calendar: WorkingDays,
    ) -> "Timetable":
        """A provisional specification that nobody has published comes out by itself, in time for all deadlines."""
        closing_day = market_day(closes)
        is_yearly = timeframe_of(product) == Timeframe.YEARLY
        due = closing_day - YEARLY_NOTICE if is_yearly else calendar.after(closing_day, -NOTICE_WORKING_DAYS)
        first_deadline = min(due, market_day(return_deadline), market_day(opens))
        return cls(
            provisional_specification=(
                specified_at or midnight(calendar.after(first_deadline, -PROVISIONAL_LEAD_WORKING_DAYS))
            ),
            final_specification=return_deadline,
            specifications_due=due,
            opens=opens,
            closes=closes,
            results_on=closing_day,
            contest_until=calendar.after(closing_day, CONTEST_WITHIN_WORKING_DAYS),
            final_on=calendar.after(closing_day, CONTESTATION_WORKING_DAYS),
        )

    def phase_before_results(self, now: datetime) -> Phase:
        beginnings = (
            (self.closes, Phase.CLOSED),
            (self.opens, Phase.OPEN),
            (self.final_specification, Phase.FINAL_SPECIFICATION),
            (self.provisional_specification, Phase.PROVISIONAL_SPECIFICATION),
        )
        return next((phase for beginning, phase in beginnings if beginning <= now), Phase.PLANNED)
