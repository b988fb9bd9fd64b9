"""Gathering a published file's day-ahead prices into the `prices` table."""

from collections import Counter
from datetime import date, datetime
from decimal import Decimal

from sap.core.errors import Problem, Refusal
from sap.core.market_time import midnight, stamp
from sap.core.zones import KNOWN_ZONES
from sap.files.sheets import Cell, CellError, Reading, Row, Sheet
from settlement.prices.formats.timeline import HOUR

QUARTER_HOURS_FROM = midnight(date(2025, 10, 1))  # the coupled market's first day with quarter-hour prices
_NO_VALUE = ("", "-", "–", "n/e", "n/a")
_CODES = {name.upper(): zone.code for zone in KNOWN_ZONES for name in (zone.code, zone.eic, *zone.aliases)}
_WITH_A_SECOND_AUCTION = ("AT", "DE")


def is_blank(cell: Cell) -> bool:
    """Publishers' ways to say "not yet", which is not the same as `none`."""
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def check_euros(currency: str) -> None:
    if currency.upper() not in ("EUR", "EURO", "€"):
        raise CellError(f"The prices are in the currency {currency[:20]}, not in EUR.", "Load prices in euros.")


class Prices:
    def __init__(self, file: str) -> None:
        self.file = file
        self.left_out: Counter[str] = Counter()  # what was not loaded, and how often
        self._rows: dict[tuple[str, datetime], Row] = {}

    def add(self, row: int, zone: str, start: datetime, end: datetime, price: Decimal) -> None:
        zone = _CODES.get(zone.upper(), zone)
        cells = (zone, start, end, price)
        first_row, first = self._rows.setdefault((zone, start), (row, cells))
        if first != cells:
            cause = f"{zone} has another price or period at {stamp(start)} in row {first_row}."
            raise Refusal(Problem(cause, "Keep the coupled market's price only.", self.file, row))

    def hand_over(self, reading: Reading) -> None:
        left_out = ", ".join(f"{what} ({count:,})" for what, count in self.left_out.items())
        if not self._rows:
            cause = f"The file has no usable day-ahead price{f', only {left_out}' if left_out else ''}."
            raise Refusal(
                Problem(cause, "Download the coupled market's prices (sequence 1) for days already traded.", self.file)
            )
        reading.sheets.append(Sheet("prices", self.file, ["zone", "start", "end", "price"], list(self._rows.values())))
        if left_out:
            reading.notes.append(f"{self.file}: not loaded: {left_out}.")
        if zone := self._zone_with_early_quarters():
            reading.notes.append(
                f"Warning: {self.file} has prices for {zone} that change within the hour before October 2025, when the "
                "coupled market was hourly. They may be another exchange's: load the 60-minute prices over them."
            )

    def _zone_with_early_quarters(self) -> str:
        for (zone, start), (_, cells) in self._rows.items():
            if start.minute and zone in _WITH_A_SECOND_AUCTION and start < QUARTER_HOURS_FROM:
                on_the_hour = self._rows.get((zone, start.replace(minute=0)))
                if on_the_hour and on_the_hour[1][-1] != cells[-1]:
                    return zone
        return ""


def is_hourly_average(start: datetime, end: datetime) -> bool:
    return end - start == HOUR and start >= QUARTER_HOURS_FROM
