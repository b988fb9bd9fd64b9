"""Market time (CET/CEST). Instants are kept in UTC, periods are half-open, and a month is its first day.

Rules count time in whole hours or quarter-hours since 1970, which no clock change disturbs.
"""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

MARKET_ZONE = ZoneInfo("Europe/Brussels")
ONE_DAY = timedelta(days=1)
QUARTERS_PER_HOUR = 4
HOUR_SECONDS = 3600
QUARTER_SECONDS = 900
FIRST_YEAR, LAST_YEAR = 1990, 2100
YEARS = range(FIRST_YEAR, LAST_YEAR + 1)  # those that an input may name
GIVE_A_YEAR = f"Give a year from {FIRST_YEAR} to {LAST_YEAR}."


@lru_cache(maxsize=4096)
def midnight(day: date) -> datetime:
    return datetime.combine(day, time(), MARKET_ZONE).astimezone(UTC)


def market_day(instant: datetime) -> date:
    return instant.astimezone(MARKET_ZONE).date()


def local_instants(wall_clock: datetime, zone: ZoneInfo = MARKET_ZONE) -> list[datetime]:
    """The instants that a naive market time can mean: none when spring skips it, two when autumn repeats it."""
    early, late = (wall_clock.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if early == late:
        return [early]
    return [early, late] if early < late else []


def stamp(instant: datetime) -> str:
    """2025-03-03T00:00+01:00."""
    return instant.astimezone(MARKET_ZONE).isoformat(timespec="minutes")


def hour_of(instant: datetime) -> int:
    return int(instant.timestamp()) // HOUR_SECONDS


def quarter_of(instant: datetime) -> int:
    return int(instant.timestamp()) // QUARTER_SECONDS


def hour_start(hour: int) -> datetime:
    return datetime.fromtimestamp(hour * HOUR_SECONDS, UTC)


def quarter_start(quarter: int) -> datetime:
    return datetime.fromtimestamp(quarter * QUARTER_SECONDS, UTC)


def day_hours(first_day: date, last_day: date) -> range:
    """The hours of these days, both included."""
    return range(hour_of(midnight(first_day)), hour_of(midnight(last_day + ONE_DAY)))


def month_of(day: date) -> date:
    return day.replace(day=1)


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def month_end(month: date) -> date:
    return add_months(month, 1) - ONE_DAY


def month_hours(month: date) -> range:
    return day_hours(month, month_end(month))


def months_between(first: date, last: date) -> Iterator[date]:
    """The months that these days touch, both included."""
    month = month_of(first)
    while month <= last:
        yield month
        month = add_months(month, 1)


def month_label(month: date) -> str:
    return f"{month.year:04d}-{month.month:02d}"


def parse_month(label: str) -> date:
    return date.fromisoformat(f"{label}-01")


def overlap(first: range, second: range) -> range:
    start = max(first.start, second.start)
    return range(start, max(start, min(first.stop, second.stop)))
