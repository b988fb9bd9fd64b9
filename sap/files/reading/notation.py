"""How one sheet writes its numbers, dates and times.

A cell with one meaning is read on its own. One with two, such as 1,250 or 03/04/2025, follows the sheet's other cells
or the person's option, and is refused if they say nothing or disagree.
"""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property

from sap.files.reading import numbers, times
from sap.files.reading.times import Moment
from sap.files.sheets import Cell, CellError, Percentage, ReadOptions, Sheet

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff]")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]{3,}[!?])|Err:\d{3}")
_SERIAL = re.compile(r"[3-7][0-9]{4}(?:[.,][0-9]+)?")
_SECONDS_PER_DAY = 86_400


class Notation:
    """Each method takes a cell that is not empty, and raises CellError rather than guess."""

    def __init__(
        self,
        sheet: Sheet | None = None,
        number_columns: Collection[str] = (),
        date_columns: Collection[str] = (),
        options: ReadOptions | None = None,
    ) -> None:
        self._sheet = sheet or Sheet("", "", [], [], ",")
        self._number_columns, self._date_columns = number_columns, date_columns
        self._options = options or ReadOptions()
        self._instants: dict[Cell, datetime] = {}

    def number(self, cell: Cell, *, percentage: bool = False) -> Decimal:
        if isinstance(cell, str):
            if numbers.PLAIN.fullmatch(cell):
                return Decimal(cell.replace(",", "."))
            found = numbers.meanings(cell, percentage=percentage)
            values = set(found.values())
            return values.pop() if len(values) == 1 else found[self._decimal_mark(cell, found)]
        if not isinstance(cell, Decimal):
            raise CellError(f"The spreadsheet holds the date {cell} here, not a number.", "Format the cell as text.")
        if isinstance(cell, Percentage) and not percentage:
            raise numbers.not_a_percentage(f"{cell}%")
        return numbers.in_range(Decimal(cell))

    def day(self, cell: Cell) -> date:
        clock = self.moment(cell).clock
        if clock.tzinfo and clock.time() != time():
            clock = clock.astimezone(times.zone_named(""))
        if clock.time() != time():
            raise CellError(f"'{cell}' has a time of day, and this column holds dates.", "Give the date alone.")
        return clock.date()

    def instant(self, cell: Cell) -> datetime:
        """In UTC. Without an offset it is market time, and a bare date is midnight."""
        known = self._instants.get(cell)
        if known is None:
            zone = times.zone_named(self._options.timezone)
            known = self._instants[cell] = times.settle(self.moment(cell), zone, self._options.clock_change)
        return known

    def moment(self, cell: Cell) -> Moment:
        """The date and time as written, before any time zone is applied."""
        if isinstance(cell, date):
            times.check_year(cell.year, cell)
            return Moment(cell if isinstance(cell, datetime) else datetime.combine(cell, time()))
        text = str(cell)
        if _SERIAL.fullmatch(text):
            return self._serial(text)
        found = times.meanings(text)
        values = set(found.values())
        return values.pop() if len(values) == 1 else found[self._date_order(text, found)]

    def text(self, cell: Cell) -> str:
        if isinstance(cell, Decimal):
            if cell.adjusted() >= 15:
                raise CellError(
                    f"The spreadsheet has cut {cell} to 15 digits.", "Format the cell as text and retype it."
                )
            return f"{cell:f}%" if isinstance(cell, Percentage) else f"{cell:f}"
        if not isinstance(cell, str):
            return cell.isoformat()
        if not cell.isprintable() or "\ufffd" in cell:
            if control := _CONTROL.search(cell):
                cause = f"The text has a control or damaged character (U+{ord(control[0]):04X})."
                raise CellError(cause, "Type it again.")
        elif cell[:1] in "#E" and _SPREADSHEET_ERROR.fullmatch(cell):
            raise CellError(f"'{cell}' is a spreadsheet's error, not a value.", "Mend the formula.")
        return cell

    def _decimal_mark(self, text: str, found: Mapping[str, Decimal]) -> str:
        if mark := _agreed(self._marks_seen, self._options.decimal, text, "--decimal"):
            return mark
        # Commas between cells go with decimal points; but 1.000 is how thousands are typed, and not how 1 is.
        if self._sheet.delimiter == "," and not self._marks_seen and re.fullmatch(r"-?\d+\.\d\d[1-9]", text):
            return "point"
        small, large = sorted(found.values(), key=abs)
        raise CellError(
            f"'{text}' is ambiguous: it can mean {small.normalize():f} or {large:f}, and no other number settles it.",
            "Name the decimal mark with --decimal point or --decimal comma.",
        )

    def _date_order(self, text: str, found: Mapping[str, Moment]) -> str:
        chosen = self._options.dates if self._options.dates in found else ""
        if order := _agreed(self._orders_seen, chosen, text, "--dates"):
            return order
        raise CellError(
            f"'{text}' is ambiguous: it can mean {found['dmy'].clock:%d %B} or {found['mdy'].clock:%d %B}, "
            "and no other date settles it.",
            "Name the order with --dates dmy or --dates mdy.",
        )

    def _serial(self, text: str) -> Moment:
        clock = times.SERIAL_EPOCH + timedelta(seconds=round(Decimal(text.replace(",", ".")) * _SECONDS_PER_DAY))
        if self._options.dates != "serial":
            raise CellError(
                f"'{text}' is a number, not a date; as a spreadsheet's day number it would be {clock:%Y-%m-%d}.",
                "Format the column as dates, or use --dates serial.",
            )
        return Moment(clock)

    @cached_property
    def _marks_seen(self) -> set[str]:
        return self._clues(self._number_columns, lambda text: numbers.meanings(text, percentage="%" in text))

    @cached_property
    def _orders_seen(self) -> set[str]:
        return self._clues(self._date_columns, times.meanings) - {""}

    def _clues(self, columns: Collection[str], meanings: Callable[[str], Collection[str]]) -> set[str]:
        """The conventions shown by cells that make sense in only one. Sought only once a cell is in doubt."""
        indexes = [index for index, name in enumerate(self._sheet.header) if name in columns]
        clues: set[str] = set()
        for cell in {cells[index] for _, cells in self._sheet.rows for index in indexes}:
            with suppress(CellError):
                if isinstance(cell, str) and len(found := meanings(cell)) == 1:
                    clues.update(found)
        return clues


def _agreed(seen: set[str], chosen: str, text: str, option: str) -> str:
    if len(seen) != 1:
        return chosen
    (shown,) = seen
    if chosen and chosen != shown:
        raise CellError(
            f"'{text}' is ambiguous: {option} says {chosen}, but the other cells of this table say {shown}.",
            "Load this file without the option, or write the value the way the others are.",
        )
    return shown


def notation_of(sheet: Sheet, numbers: Collection[str], dates: Collection[str], options: ReadOptions) -> Notation:
    """Infers the notation from the cells of the named number columns and date or time columns."""
    return Notation(sheet, numbers, dates, options)
