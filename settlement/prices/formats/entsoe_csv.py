"""The ENTSO-E Transparency Platform's day-ahead price exports, old (zone in the header) and new (an Area column)."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from sap.core.errors import Problem, Refusal
from sap.files.reading.notation import Notation, notation_of
from sap.files.reading.times import Moment, zone_named
from sap.files.sheets import Cell, CellError, Reading, ReadOptions, Row, Sheet, at
from settlement.prices.formats.collecting import Prices, check_euros, is_blank
from settlement.prices.formats.timeline import Timeline, stated_length

_TITLES = {
    "period": r"(?:MTU|Time)(?: ?\((.+)\))?",
    "price": r"Day.?ahead Prices?(?: ?[\[(]([^/]+)/MWh[\])])?",
    "area": r"Area",
    "sequence": r"Sequence",
    "currency": r"Currency",
    "zone": r"[A-Z]{3}\|(.+)",
    "intraday": r"Intraday (?:Period|Price).*",
}


@dataclass(frozen=True)
class _Column:
    index: int
    title: str
    detail: str  # the time zone, currency or bidding zone that the title names


def _columns(header: Sequence[str]) -> dict[str, list[_Column]]:
    found = defaultdict(list)
    for index, title in enumerate(header):
        for role, pattern in _TITLES.items():
            if match := re.fullmatch(pattern, title, re.IGNORECASE):
                found[role].append(_Column(index, title, (match.lastindex and match[1]) or ""))
    return found


def recognise(header: Sequence[str]) -> bool:
    return {"period", "price"} <= _columns(header).keys()


def read(sheet: Sheet, options: ReadOptions, reading: Reading) -> None:
    columns = _checked_columns(sheet, options, reading)
    period, price = columns["period"], columns["price"]
    # The platform always writes the day first, and a spreadsheet leaves a range of times alone.
    notation = notation_of(sheet, [price.title], [], replace(options, dates="dmy"))
    with at(sheet.file, 0, period.title):
        clock = zone_named(period.detail or options.timezone)
    prices = Prices(sheet.file)
    for (zone, _), rows in _series(sheet, columns, options, prices).items():
        stated = []
        for row, cells in rows:
            with at(sheet.file, row, period.title):
                stated.append(_stated_period(cells[period.index], notation))
        timeline = Timeline(stated, clock, options.clock_change)
        for index, (row, cells) in enumerate(rows):
            if is_blank(cells[price.index]):
                if not timeline.is_skipped(index):
                    prices.left_out["rows without a price"] += 1
                continue
            with at(sheet.file, row, period.title):
                start, end = timeline.period(index)
            with at(sheet.file, row, price.title):
                check_euros(_text(cells, columns, "currency") or price.detail or "that is not stated")
                prices.add(row, zone, start, end, notation.number(cells[price.index]))
    prices.hand_over(reading)


def _checked_columns(sheet: Sheet, options: ReadOptions, reading: Reading) -> dict[str, _Column]:
    found = _columns(sheet.header)
    known = {column.title for columns in found.values() for column in columns}
    intraday = found.pop("intraday", [])
    for first, *others in found.values():
        if others:
            raise Refusal(Problem(f"This repeats {first.title}.", "Keep one.", sheet.file, column=others[0].title))
    columns = {role: column for role, (column,) in found.items()}
    if not columns["period"].detail and not options.timezone:
        remedy = "Name it with --timezone, such as CET or UTC."
        raise Refusal(Problem("The header names no time zone.", remedy, sheet.file, column=columns["period"].title))
    if columns["price"].detail.lower() not in ("", "currency"):
        with at(sheet.file, 0, columns["price"].title):
            check_euros(columns["price"].detail)
    unread = [title for title in sheet.header if title and title not in known]
    unread += [column.title for column in intraday if any(cells[column.index] != "" for _, cells in sheet.rows)]
    if unread:
        reading.notes.append(f"{sheet.file}: columns that hold no day-ahead price were left out: {'; '.join(unread)}.")
    return columns


def _text(cells: Sequence[Cell], columns: dict[str, _Column], role: str) -> str:
    return str(cells[columns[role].index]) if role in columns else ""


def _series(
    sheet: Sheet, columns: dict[str, _Column], options: ReadOptions, prices: Prices
) -> dict[tuple[str, str], list[Row]]:
    """The coupled market's rows, by zone and sequence. Another sequence is another exchange, and never a substitute."""
    series = defaultdict(list)
    for row, cells in sheet.rows:
        sequence = re.sub(r"without|sequence|\s|^-$", "", _text(cells, columns, "sequence").lower())
        if sequence and not re.fullmatch("[0-9]{1,3}", sequence):
            cause = f"'{_text(cells, columns, 'sequence')[:60]}' is no sequence."
            raise Refusal(Problem(cause, "Download the file again.", sheet.file, row, columns["sequence"].title))
        if sequence and int(sequence) != 1:
            prices.left_out[f"rows of sequence {sequence} from another exchange"] += 1
            continue
        zone = _text(cells, columns, "area").rpartition("|")[2].strip()
        zone = zone or (columns["zone"].detail if "zone" in columns else "" if "area" in columns else options.zone)
        if not zone:
            raise Refusal(Problem("No bidding zone is named.", "Add it, or name it with --zone.", sheet.file, row))
        series[zone, sequence].append((row, cells))
    return series


def _stated_period(cell: Cell, notation: Notation) -> tuple[Moment, timedelta]:
    edges = re.split(" [-–] ", str(cell))
    if len(edges) != 2:
        raise CellError(
            f"'{str(cell)[:60]}' is not a period.", "It should read like 31/12/2025 23:00 - 01/01/2026 00:00."
        )
    start, end = (notation.moment(edge.strip()) for edge in edges)
    return start, stated_length(start, end)
