"""What a written date or time can mean."""

import re
import unicodedata
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sap.core.market_time import MARKET_ZONE, ONE_DAY, local_instants
from sap.files.sheets import CellError

YEARS = range(1950, 2200)
SERIAL_EPOCH = datetime.fromisoformat("1899-12-30")

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_DATES = (
    r"(?P<year>\d{4})(?P<gap>[-/]|\. ?)(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)\.?",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d)\.?",
    r"(?P<first>\d\d?)/(?P<second>\d\d?)/(?P<year>\d{4}|\d\d)",
    r"(?P<first>\d\d?)-(?P<second>\d\d?)-(?P<year>\d{4})",
    r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<name>[a-z]{3,9})\.?,?[- ](?P<year>\d{4}|\d\d)",
    r"(?P<name>[a-z]{3,9})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
)
_TIME = (
    r"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<seconds>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r" ?(?P<half>[ap]m)? ?(?:(?P<utc>z|utc|gmt)?(?P<offset>[-+]\d\d(?::?\d\d)?)?|\(?(?P<label>[cew]es?t|utc)\)?))?"
)
_PATTERNS = [re.compile(date + _TIME, re.ASCII) for date in _DATES]
_LABELS = {"utc": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3}
_CLOCKS = {"utc": "UTC", "wet": "Europe/Lisbon", "cet": "Europe/Brussels", "eet": "Europe/Helsinki"}


class Moment(NamedTuple):
    """A time as written: naive unless it came with an offset, and with any label such as CEST."""

    clock: datetime
    label: str = ""


@lru_cache(maxsize=256)  # one row's end is the next one's start
def meanings(text: str) -> dict[str, Moment]:
    """The moment under each order of day and month in which the text is one; under "" if the order is not in doubt."""
    plain = unicodedata.normalize("NFKC", text[:80]).lower().replace("−", "-")
    match = next(filter(None, (pattern.fullmatch(plain) for pattern in _PATTERNS)), None)
    if not match or ("name" in match.re.groupindex and not _month(match["name"])):
        raise CellError(f"'{text[:60]}' is not a date.", "Write it like 2025-12-31, or 2025-12-31T14:00.")
    parts = match.groupdict()
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    check_year(year, text)
    if "first" in parts:
        first, second = int(parts["first"]), int(parts["second"])
        orders = {"dmy": (second, first), "mdy": (first, second)}
    else:
        orders = {"": (_month(parts["name"]) if "name" in parts else int(parts["month"]), int(parts["day"]))}
    found = {}
    for order, (month, day) in orders.items():
        try:
            start = datetime(year, month, day, tzinfo=_offset(parts))
            found[order] = Moment(start + _time_of_day(parts), parts["label"] or "")
        except ValueError:
            continue
    if not found:
        raise CellError(f"There is no such date or time as '{text}'.", "Check the day, the month and the hour.")
    return found


def check_year(year: int, shown: object) -> None:
    if year not in YEARS:
        raise CellError(f"'{shown}' is not in the years {YEARS[0]} to {YEARS[-1]}.", "Check the year.")


def _month(name: str) -> int:
    return next((number for number, month in enumerate(_MONTHS, 1) if month.startswith(name)), 0)


def _time_of_day(parts: dict[str, str]) -> timedelta:
    hour, minute, second = int(parts["hour"] or 0), int(parts["minute"] or 0), int(parts["seconds"] or 0)
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if parts["half"] == "pm" else 0)
    microseconds = int(parts["fraction"].ljust(6, "0")[:6]) if parts["fraction"] else 0
    elapsed = timedelta(0, (hour * 60 + minute) * 60 + second, microseconds)
    if minute > 59 or second > 59 or elapsed > ONE_DAY:
        raise ValueError
    return elapsed


def _offset(parts: dict[str, str]) -> tzinfo | None:
    if not parts["offset"]:
        return UTC if parts["utc"] else None
    digits = parts["offset"][1:].replace(":", "")
    hours, minutes = int(digits[:2]), int(digits[2:] or 0)
    if hours > 14 or minutes > 59:
        raise ValueError
    return timezone(timedelta(hours=hours, minutes=minutes) * (-1 if parts["offset"][0] == "-" else 1))


def zone_named(name: str) -> ZoneInfo:
    """Market time by default; also UTC, a pair such as EET/EEST, or a name such as Europe/Athens."""
    try:
        return ZoneInfo(_CLOCKS.get(name.lower().partition("/")[0].strip(), name)) if name else MARKET_ZONE
    except (KeyError, ValueError, OSError):
        raise CellError(f"'{name}' is no known time zone.", "Use UTC, or a name such as Europe/Athens.") from None


def instants(moment: Moment, zone: ZoneInfo) -> list[datetime]:
    """In UTC and in order: none for a time that spring skips, two for one that autumn repeats."""
    clock, label = moment
    if clock.tzinfo:
        return [clock.astimezone(UTC)]
    if label:
        instant = clock.replace(tzinfo=UTC) - timedelta(hours=_LABELS[label])
        # People write CET for summer times too, so a label counts only in its season.
        if instant.astimezone(zone_named(label.replace("st", "t"))).replace(tzinfo=None) != clock:
            cause = f"{clock:%Y-%m-%d %H:%M} is marked {label.upper()}, which was not in force then."
            raise CellError(cause, "Write the offset instead, such as +02:00.")
        return [instant]
    return local_instants(clock, zone)


def settle(moment: Moment, zone: ZoneInfo, clock_change: str) -> datetime:
    """The one instant meant. At a clock change that takes the person's word: "summer" or "winter"."""
    found = instants(moment, zone)
    if len(found) == 1:
        return found[0]
    summer, winter = sorted(moment.clock.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if clock_change:
        return summer if clock_change == "summer" else winter
    cause = "occurs twice, as the clocks go back" if found else "never occurs, as the clocks go forward"
    raise CellError(
        f"The local time {moment.clock:%Y-%m-%d %H:%M} {cause}.",
        "Add its offset (+02:00 in summer, +01:00 in winter), or use --clock-change summer or winter, or --timezone.",
    )
