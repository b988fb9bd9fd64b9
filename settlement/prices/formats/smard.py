"""Wholesale prices from SMARD.de, in German or English: one row per period, one column per zone."""

import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from sap.core.errors import Problem, Refusal
from sap.core.market_time import MARKET_ZONE, ONE_DAY
from sap.files.reading.headers import squash
from sap.files.reading.notation import Notation, notation_of
from sap.files.reading.times import Moment
from sap.files.sheets import Cell, Reading, ReadOptions, Sheet, at
from settlement.prices.formats.collecting import Prices, check_euros, is_blank, is_hourly_average
from settlement.prices.formats.timeline import Timeline, stated_length

_NAMES = {
    "DE": ("Deutschland/Luxemburg", "Germany/Luxembourg"),
    "AT": ("Österreich", "Austria"),
    "BE": ("Belgien", "Belgium"),
    "CH": ("Schweiz", "Switzerland"),
    "CZ": ("Tschechien", "Czech Republic", "Czechia"),
    "DK1": ("Dänemark 1", "Denmark 1"),
    "DK2": ("Dänemark 2", "Denmark 2"),
    "FR": ("Frankreich", "France"),
    "HU": ("Ungarn", "Hungary"),
    "IT-NORD": ("Italien (Nord)", "Northern Italy", "Italy (North)"),
    "NL": ("Niederlande", "Netherlands"),
    "NO2": ("Norwegen 2", "Norway 2"),
    "PL": ("Polen", "Poland"),
    "SE4": ("Schweden 4", "Sweden 4"),
    "SI": ("Slowenien", "Slovenia"),
}
_ZONES = {squash(name): zone for zone, names in _NAMES.items() for name in names}
_PRICE_COLUMN = re.compile(r"([^\[]+)\[([^/\]]+)/MWh\].*", re.IGNORECASE)
_STARTS, _ENDS = ("datumvon", "startdate", "datum", "date"), ("datumbis", "enddate")
# Older downloads have the date in one column, and times of day in others.
_START_TIMES, _END_TIMES = ("anfang", "start", "uhrzeit", "timeofday"), ("ende", "end")


def recognise(header: Sequence[str]) -> bool:
    return any(map(_zone, header)) and _index(header, _STARTS) is not None


def read(sheet: Sheet, options: ReadOptions, reading: Reading) -> None:
    zones = _zone_columns(sheet, reading)
    times = [title for title in sheet.header if squash(title) in _STARTS + _ENDS]
    notation = notation_of(sheet, [sheet.header[index] for index in zones], times, options)
    timeline = Timeline(_stated_periods(sheet, notation), MARKET_ZONE, options.clock_change)
    prices, averaged = Prices(sheet.file), False
    numbers: dict[Cell, Decimal] = {}
    for index, (row, cells) in enumerate(sheet.rows):
        filled = [column for column in zones if not is_blank(cells[column])]
        if len(filled) < len(zones):
            prices.left_out["cells without a price"] += len(zones) - len(filled)
        if not filled:
            continue
        with at(sheet.file, row, times[0]):
            start, end = timeline.period(index)
        averaged = averaged or is_hourly_average(start, end)
        for column in filled:
            if (cell := cells[column]) not in numbers:
                with at(sheet.file, row, sheet.header[column]):
                    numbers[cell] = notation.number(cell)
            prices.add(row, zones[column], start, end, numbers[cell])
    prices.hand_over(reading)
    if averaged:
        reading.notes.append(
            f"Warning: {sheet.file} is hourly, and from October 2025 on SMARD's hours are averages of quarter-hour "
            "prices. Spreads from averages are too low: load the quarter-hour export over them."
        )


def _zone(title: str) -> str:
    column = _PRICE_COLUMN.fullmatch(title)
    return _ZONES.get(squash(column[1]), "") if column else ""


def _index(header: Sequence[str], names: Sequence[str]) -> int | None:
    return next((index for index, title in enumerate(header) if squash(title) in names), None)


def _zone_columns(sheet: Sheet, reading: Reading) -> dict[int, str]:
    zones: dict[int, str] = {}
    others = []
    for index, title in enumerate(sheet.header):
        if (zone := _zone(title)) and (column := _PRICE_COLUMN.fullmatch(title)):
            if zone in zones.values():
                raise Refusal(Problem(f"{zone} has two columns.", "Keep one.", sheet.file, column=title))
            with at(sheet.file, 0, title):
                check_euros(column[2])
            zones[index] = zone
        elif title and squash(title) not in _STARTS + _ENDS + _START_TIMES + _END_TIMES:
            others.append(title.partition("[")[0].strip())
    if others:
        reading.notes.append(
            f"{sheet.file}: columns that are no present bidding zone were left out: {'; '.join(others)}."
        )
    return zones


def _stated_periods(sheet: Sheet, notation: Notation) -> list[tuple[Moment, timedelta]]:
    day, end, start_time, end_time = (_index(sheet.header, n) for n in (_STARTS, _ENDS, _START_TIMES, _END_TIMES))
    assert day is not None

    def moment(cells: Sequence[Cell], time_column: int | None) -> Moment:
        if time_column is None:
            return notation.moment(cells[day])
        return notation.moment(f"{notation.day(cells[day])} {cells[time_column]}")

    periods = []
    for row, cells in sheet.rows:
        with at(sheet.file, row, sheet.header[day]):
            start, length = moment(cells, start_time), timedelta()
        with at(sheet.file, row, sheet.header[end or end_time or day]):
            if end is not None:
                length = stated_length(start, notation.moment(cells[end]))
            elif end_time is not None:
                length = stated_length(start, moment(cells, end_time)) % ONE_DAY
        periods.append((start, length))
    if end is None and end_time is None:
        gaps = (abs(stated_length(first, second)) for (first, _), (second, _) in pairwise(periods))
        step = min(filter(None, gaps), default=timedelta())
        return [(start, step) for start, _ in periods]
    return periods
