"""JAO's results of daily explicit auctions, as its `getauctions` service returns them, read as `daily_prices`."""

import re
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from sap.core.errors import Problem, Refusal
from sap.core.market_time import local_instants, market_day
from sap.files.reading.json import is_json_with, parse_json
from sap.files.reading.notation import Notation
from sap.files.sheets import Blob, CellError, Reading, ReadOptions, Row, Sheet
from settlement.prices.formats.timeline import HOUR, MARKET_TIME_UNITS

# DE-CH; IF1-FR-GB names a cable first; CZ-DE(TenneT) names a TSO.
_CORRIDOR = re.compile(r"(?:\w+-)?(\w+) ?(?:\([^)]*\))?-(\w+) ?(?:\([^)]*\))?")
_HOURS = re.compile(r"([0-9]{2}):([0-9]{2})\*? ?- ?([0-9]{2}):([0-9]{2}) ?\*?")
_REMEDY = "Download the results again."


def recognise(blob: Blob) -> bool:
    return is_json_with(blob, "corridorCode")


def read(blob: Blob, options: ReadOptions, reading: Reading) -> None:
    content = parse_json(blob)
    rows: list[Row] = []
    notes, corridors = [], set()
    for number, auction in enumerate(content if isinstance(content, list) else [content], 1):
        name = f"number {number}"
        try:
            name = _field(auction, "identification", str)
            if reason := _why_unusable(auction):
                notes.append(f"Auction {name} {reason}.")
                continue
            corridors.add(corridor := _field(auction, "corridorCode", str))
            direction, hours = _direction(corridor), sorted(_hours(auction))
        except CellError as error:
            raise Refusal(Problem(f"Auction {name}: {error.cause}", error.remedy, blob.name)) from None
        rows += [(number, (*direction, options.border, *hour)) for hour in hours]
        if gap := _missing_time(auction, hours):
            notes.append(f"Auction {name} has no price for {gap / HOUR:g} hours.")
    if not rows:
        cause = " ".join(["The file has no usable daily price.", *notes[:5]])
        raise Refusal(Problem(cause, "Download the results of a daily auction that has been held.", blob.name))
    reading.sheets.append(Sheet("daily_prices", blob.name, ["from", "to", "border", "start", "end", "price"], rows))
    if not options.border and (cables := sorted(c for c in corridors if not re.fullmatch(r"\w+-\w+", c))):
        notes.append(
            f"Corridor {', '.join(cables)} was matched by its zones; if they have several borders, use --border."
        )
    reading.notes += [f"{blob.name}: {note}" for note in notes]


def _field(record: Any, name: str, kind: type) -> Any:
    if not isinstance(record, dict) or not isinstance(record.get(name), kind):
        raise CellError(f"{name} is missing or of the wrong kind.", _REMEDY)
    return record[name]


def _why_unusable(auction: dict[str, Any]) -> str:
    if (horizon := _field(auction, "horizonName", str)).lower() != "daily":
        return f"is {horizon}, not Daily, and was left out"
    if auction.get("cancelled") not in (None, False, "false"):
        return "was cancelled and was left out; if no price was set, load its hours as none"
    return "" if auction.get("results") else "has no results yet"


def _direction(corridor: str) -> tuple[str, str]:
    match = _CORRIDOR.fullmatch(corridor.strip())
    if not match:
        raise CellError(f"The corridor '{corridor[:60]}' names no two zones.", _REMEDY)
    italy = "IT-SUD" if "GR" in match.groups() else "IT-NORD"  # JAO names the country, not the zone
    return italy if match[1] == "IT" else match[1], italy if match[2] == "IT" else match[2]


def _market_period(auction: dict[str, Any]) -> tuple[datetime, datetime]:
    start, stop = (Notation().instant(_field(auction, f"marketPeriod{edge}", str)) for edge in ("Start", "Stop"))
    if not timedelta() < stop - start <= 25 * HOUR:
        raise CellError("Its market period is not one day.", _REMEDY)
    return start, stop


def _missing_time(auction: dict[str, Any], hours: list[tuple[datetime, datetime, Decimal]]) -> timedelta:
    start, stop = _market_period(auction)
    return stop - start - sum((end - begin for begin, end, _ in hours), timedelta())


def _hours(auction: dict[str, Any]) -> Iterator[tuple[datetime, datetime, Decimal]]:
    """Each product's period and price. Hours are in market time; the second 02:00 is marked DST, or with a star."""
    first, stop = _market_period(auction)
    midnight = datetime.combine(market_day(first), time())
    seen = set()
    for result in _field(auction, "results", list):
        label = _field(result, "productHour", str).strip()
        if "auctionPrice" in result and result["auctionPrice"] is None:
            continue
        price = _field(result, "auctionPrice", Decimal)
        match = _HOURS.fullmatch(label)
        if not match:
            raise CellError(f"'{label[:60]}' is no product hour.", _REMEDY)
        begin, end = (timedelta(hours=int(match[i]), minutes=int(match[i + 1])) for i in (1, 3))
        starts = local_instants(midnight + begin)
        if not starts and not price and not result.get("offeredCapacity"):
            continue  # a placeholder for the hour that spring skips
        repeated = "*" in label or "DST" in str(result.get("productIdentification"))
        length = (end - begin) % HOUR or HOUR  # the clock may jump within the product
        if len(starts) <= repeated or not first <= starts[repeated] < stop or starts[repeated] in seen:
            raise CellError(f"The product hour {label} is repeated, or not an hour of its day.", _REMEDY)
        if length not in MARKET_TIME_UNITS or (end - begin) % (24 * HOUR) not in _spans(length, stop - first):
            raise CellError(f"The product {label} is no hour or quarter-hour.", "Load its price as daily_prices.")
        seen.add(starts[repeated])
        yield starts[repeated], starts[repeated] + length, Notation().number(price)


def _spans(length: timedelta, day: timedelta) -> tuple[timedelta, timedelta]:
    """How far the clock moves during a product: by its length, or by that and the day's clock change."""
    return length, (length + 24 * HOUR - day) % (24 * HOUR)
