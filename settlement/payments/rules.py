"""Late payment: its deadlines and its interest (HAR 67)."""

from collections.abc import Sequence
from datetime import date, timedelta
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY
from sap.core.money import Cents, percent, round_cents
from sap.core.working_days import WorkingDays

NOTICE_WORKING_DAYS = 3  # HAR 67(1)
MARGIN_POINTS = 8  # HAR 67(4)
MINIMUM_INTEREST = 100_00
DAYS_A_YEAR = 365
NEARBY = timedelta(days=5)  # between a row that staff loaded and the same money on a statement


class Accrual(NamedTuple):
    """Days on which the same amount was open at the same rate; both ends are included."""

    first_day: date
    last_day: date
    open: Cents
    yearly_percent: Fraction

    @property
    def exact(self) -> Fraction:
        days = (self.last_day - self.first_day).days + 1
        return self.open * percent(self.yearly_percent) * days / DAYS_A_YEAR


def last_day_to_pay(noticed_on: date, calendar: WorkingDays) -> date:
    return calendar.after(noticed_on, NOTICE_WORKING_DAYS)


def incident_day(noticed_on: date, calendar: WorkingDays) -> date:
    """The 5th working day after the due date, unless a returned payment made the notice later."""
    return calendar.after(noticed_on, NOTICE_WORKING_DAYS + 1)


def yearly_percent(reference_percent: Fraction) -> Fraction:
    """Rounded up to a multiple of a half."""
    return Fraction(ceil((reference_percent + MARGIN_POINTS) * 2), 2)


def accruals(
    amount: Cents, due: date, until: date, paid: Sequence[tuple[date, Cents]], rates: Sequence[tuple[date, Fraction]]
) -> list[Accrual]:
    """For each day after the due date, on what was open as that day began. `rates` are in order of date."""
    found: list[Accrual] = []
    day = due
    while (day := day + ONE_DAY) <= until:
        if (still_open := amount - sum(part for paid_on, part in paid if paid_on < day)) <= 0:
            continue
        reference = next((rate for valid_from, rate in reversed(rates) if valid_from <= day), None)
        if reference is None:
            raise Refusal(f"Interest runs on {day}, but no reference rate is known for it.", "Load interest_rates.")
        today = Accrual(day, day, still_open, yearly_percent(reference))
        if found and found[-1][2:] == today[2:] and found[-1].last_day + ONE_DAY == day:
            today = today._replace(first_day=found.pop().first_day)
        found.append(today)
    return found


def interest(periods: Sequence[Accrual]) -> Cents:
    return max(MINIMUM_INTEREST, round_cents(sum(period.exact for period in periods))) if periods else 0
