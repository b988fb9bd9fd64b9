"""The steps of a market day. An app registers its own in its `steps` module; `sap run` takes them in order."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime
from enum import IntEnum

from sap.core.market_time import ONE_DAY, month_end
from sap.core.working_days import WorkingDays
from sap.hooks import Hook


class Stage(IntEnum):
    """Stored in the market clock, so the numbers never change. A step may sit between two, as `PAYMENTS + 1`."""

    COLLATERAL = 100
    PAYMENTS = 200
    COLLECTION = 300
    CALLS = 400
    AUCTIONS = 500
    BILLING = 600
    DAY_END = 700


@dataclass(frozen=True)
class MarketDay:
    date: date
    now: datetime
    calendar: WorkingDays
    approve: bool  # the system approves what would wait for a person, and no mail is sent
    is_last: bool  # of this run


class Waiting(Exception):
    """The day cannot go on without a person, or before a certain time. What the step did so far is kept."""


def every_day() -> date | None:
    return date.min


def standing_days_only() -> date | None:
    return None


def standing_days(month: date, calendar: WorkingDays) -> tuple[date, ...]:
    """The days of a month that are never passed over: its first working day, its invoice day and its last day."""
    return calendar.after(month - ONE_DAY, 1), calendar.invoice_day(month), month_end(month)


@dataclass(frozen=True)
class Step:
    """`run` may be called again for a day on which it waited or was refused, so it must be idempotent."""

    name: str
    stage: int
    run: Callable[[MarketDay], None]
    first_day: Callable[[], date | None] | None = None  # of its facts: a new market starts on the earliest
    # The earliest day on which it may have work, as things stand; a past day means now. `run` passes over the days
    # on which no step has any, except standing days and its own last day. Too early costs only time.
    next_day: Callable[[], date | None] = every_day


STEPS: Hook[Step] = Hook("steps")
