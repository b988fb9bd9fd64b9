"""The time series of IEC 62325 documents: periods of numbered points."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from sap.core.market_time import MARKET_ZONE
from sap.files.reading import numbers, times
from sap.files.reading.xml import Element, children, refusal_at, required_text, text_at
from sap.files.sheets import CellError

_FIXED = re.compile(r"PT(?:([0-9]{1,5})H)?(?:([0-9]{1,7})M)?(?:([0-9]{1,9})S)?")
_CALENDAR = re.compile(r"P(?:([0-9]{1,2})Y)?(?:([0-9]{1,3})M)?(?:([0-9]{1,4})D)?")
_DECIMAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")


class Block(NamedTuple):
    """A point, and the time for which it holds."""

    start: datetime
    end: datetime
    point: Element


def interval(element: Element, path: str, file: str) -> tuple[datetime, datetime]:
    start, end = (_instant(element, f"{path}/{edge}", file) for edge in ("start", "end"))
    if start >= end:
        raise refusal_at(element, file, f"The {path} does not end after its start.", "Check both times.")
    return start, end


def _instant(element: Element, path: str, file: str) -> datetime:
    text = required_text(element, path, file)
    try:
        moment = times.meanings(text).get("")
    except CellError as error:
        raise refusal_at(element, file, error.cause, "Write it like 2025-12-31T23:00Z.") from None
    if not moment or not moment.clock.tzinfo:
        raise refusal_at(element, file, f"'{text}' names no time zone.", "Write it like 2025-12-31T23:00Z.")
    return times.instants(moment, MARKET_ZONE)[0]


def decimal_at(element: Element, path: str, file: str) -> Decimal:
    text = required_text(element, path, file)
    try:
        if _DECIMAL.fullmatch(text):
            return numbers.in_range(Decimal(text))
    except CellError:
        pass
    raise refusal_at(element, file, f"The {path} '{text[:60]}' is not a number in range.", "Write it like 1250.50.")


def resolution(period: Element, file: str) -> timedelta | relativedelta:
    """Hours and minutes are fixed lengths; days, months and years follow the market's calendar."""
    text = required_text(period, "resolution", file)
    step: timedelta | relativedelta | None = None
    if match := _FIXED.fullmatch(text):
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        step = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    elif match := _CALENDAR.fullmatch(text):
        years, months, days = (int(part or 0) for part in match.groups())
        step = relativedelta(years=years, months=months, days=days)
    if not step:
        raise refusal_at(period, file, f"'{text[:60]}' is no resolution.", "Use one such as PT15M, PT60M or P1M.")
    return step


def blocks(series: Element, period: Element, file: str) -> Iterator[Block]:
    """In order. With curve type A01 a point holds for one step; with A03 up to the next point, or the period's end."""
    curve = text_at(series, "curveType") or "A01"
    if curve not in ("A01", "A03"):
        raise refusal_at(series, file, f"The curve type {curve} is not read.", "Use A01 or A03.")
    start, end = interval(period, "timeInterval", file)
    step = resolution(period, file)
    points = _points(period, file)

    def after(steps: int, point: Element) -> datetime:
        try:
            if isinstance(step, timedelta):
                return start + step * steps
            return (start.astimezone(MARKET_ZONE) + step * steps).astimezone(start.tzinfo)
        except (OverflowError, ValueError):
            raise refusal_at(point, file, "The point lies past its period's end.", "Check its position.") from None

    for index, (position, point) in enumerate(points):
        until = after(position, point)
        if until > end:
            cause = f"Position {position} lies past its period's end."
            raise refusal_at(point, file, cause, "Check the position, the resolution and the time interval.")
        if curve == "A03":
            until = after(points[index + 1][0] - 1, point) if index + 1 < len(points) else end
        yield Block(after(position - 1, point), min(until, end), point)


def _points(period: Element, file: str) -> list[tuple[int, Element]]:
    points: dict[int, Element] = {}
    for point in children(period, "Point"):
        text = required_text(point, "position", file)
        if not re.fullmatch("0{0,20}[1-9][0-9]{0,5}", text) or int(text) in points:
            cause = f"The position '{text[:20]}' is repeated, or no whole number from 1 up."
            raise refusal_at(point, file, cause, "Number the points of a period 1, 2, 3.")
        points[int(text)] = point
    return sorted(points.items())
