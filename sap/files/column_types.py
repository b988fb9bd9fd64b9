"""What a column may hold. Each type turns a cell into the stored value, or says why it cannot."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any, ClassVar

from django.db import models

from sap.core.market_time import GIVE_A_YEAR, HOUR_SECONDS, QUARTER_SECONDS, YEARS
from sap.core.money import Cents, to_cents
from sap.database.fields import CODE_LENGTH
from sap.files.reading.notation import Notation
from sap.files.sheets import Cell, CellError

if TYPE_CHECKING:
    from sap.files.context import LoadContext

CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_EIC = re.compile("[0-9]{2}[A-Z][A-Z0-9-]{13}", re.IGNORECASE)


class ColumnType:
    clue: ClassVar[str] = ""  # "number" or "date": its cells tell how the sheet writes those
    description: str = ""

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> Any:
        raise NotImplementedError


@dataclass
class Text(ColumnType):
    max_length: int = 200
    description = "text"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> str:
        text = notation.text(cell)
        if CONTROL_CHARACTERS.search(text):
            raise CellError("The text holds a control character.", "Remove it.")
        if len(text) > self.max_length:
            raise CellError(f"The text has {len(text)} characters.", f"Shorten it to {self.max_length}.")
        return " ".join(text.split())


@dataclass
class Code(Text):
    """Codes appear in addresses and file names."""

    max_length: int = CODE_LENGTH
    description = "code"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> str:
        code = super().parse(cell, notation, context)
        if not code[:1].isalnum() or "/" in code or "\\" in code:
            raise CellError(f"'{code}' cannot be a code.", "Start it with a letter or digit, and use no slash.")
        return code


@dataclass
class Number(ColumnType):
    places: int = 2
    minimum: int | None = 0
    maximum: int = 10**9
    percentage: bool = False
    clue = "number"

    def __post_init__(self) -> None:
        kind = "percentage" if self.percentage else "number"
        self.description = f"{kind} with up to {self.places} decimals" if self.places else "whole number"
        self.description += "" if self.minimum is None else f", {self.minimum} or more"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> Any:
        number = notation.number(cell, percentage=self.percentage)
        if not number.is_finite() or number.copy_abs() > self.maximum:
            raise CellError(f"{cell} is out of range.", f"The greatest allowed is {self.maximum:,}.")
        if self.minimum is not None and number < self.minimum:
            cause = f"{cell} is negative." if number < 0 else f"{cell} is too small."
            raise CellError(cause, f"The least allowed is {self.minimum}.")
        if number != round(number, self.places):
            if not self.places:
                raise CellError(f"{cell} is not a whole number.", "Give it without decimals.")
            raise CellError(f"{cell} has more than {self.places} decimals.", f"Give at most {self.places}.")
        return self.stored(number)

    def stored(self, number: Decimal) -> Any:
        return number


@dataclass
class Whole(Number):
    places: int = 0
    maximum: int = 10**6

    def stored(self, number: Decimal) -> int:
        return int(number)


@dataclass
class Amount(Number):
    """Euros, or euros per MWh, stored as cents."""

    maximum: int = 10**12

    def stored(self, number: Decimal) -> Cents:
        return to_cents(number)


@dataclass
class Percent(Number):
    places: int = 4
    maximum: int = 100
    percentage: bool = True


@dataclass
class OrNone(ColumnType):
    """A number, or the word `none` where it is known that there is no such number."""

    number: Number
    clue = "number"

    def __post_init__(self) -> None:
        self.description = f"{self.number.description}, or `none`"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> Any:
        if isinstance(cell, str) and cell.lower() == "none":
            return None
        return self.number.parse(cell, notation, context)


def _check_year(moment: date, cell: Cell) -> None:
    if moment.year not in YEARS:
        raise CellError(f"'{cell}' lies in the year {moment.year}.", GIVE_A_YEAR)


class Day(ColumnType):
    clue = "date"
    description = "date"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> date:
        day = notation.day(cell)
        _check_year(day, cell)
        return day


@dataclass
class Instant(ColumnType):
    step_seconds: int = 0
    clue = "date"

    def __post_init__(self) -> None:
        self.grid = {HOUR_SECONDS: "a full hour", QUARTER_SECONDS: "a quarter-hour"}.get(self.step_seconds, "")
        self.description = f"date and time on {self.grid}" if self.grid else "date and time"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> datetime:
        instant = notation.instant(cell)
        _check_year(instant, cell)
        if self.step_seconds and instant.timestamp() % self.step_seconds:
            raise CellError(f"'{cell}' is not on {self.grid}.", f"Move it to {self.grid}.")
        return instant


def _folded(word: str) -> str:
    return re.sub(r"[\s_-]+", "", word).casefold()


class Choice(ColumnType):
    def __init__(self, *values: str) -> None:
        self.values = values
        self.description = ", ".join(f"`{value}`" for value in values)
        self._by_folded = {_folded(value): value for value in values}

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> str:
        if (value := self._by_folded.get(_folded(notation.text(cell)))) is None:
            raise CellError(f"'{cell}' is not allowed here.", f"Use one of: {', '.join(self.values)}.")
        return value


class YesNo(ColumnType):
    description = "`yes`, `no`"
    # A German or French spreadsheet saves its TRUE and FALSE translated.
    WORDS = {
        **dict.fromkeys(("yes", "true", "1", "wahr", "vrai", "ja", "oui"), True),
        **dict.fromkeys(("no", "false", "0", "falsch", "faux", "nein", "non"), False),
    }

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> bool:
        if (answer := self.WORDS.get(notation.text(cell).lower())) is None:
            raise CellError(f"'{cell}' is neither yes nor no.", "Write yes or no.")
        return answer


class AlreadyReported(CellError):
    """The cell names a row of this load that has an error of its own."""


@dataclass
class Reference(ColumnType):
    """Names a row of another table by its primary key, or by one of `other_names`, in any letter case."""

    model: type[models.Model]
    table: str
    other_names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.description = f"a row of `{self.table}`"

    def parse(self, cell: Cell, notation: Notation, context: "LoadContext") -> Any:
        name = notation.text(cell)
        names = context.cached(f"names of {self.table}", self.names)
        if (found := names.get(name, names.get(name.casefold()))) is not None:
            return found
        if name.casefold() in context.failed_codes[self.table]:
            raise AlreadyReported("")
        # The EICs of different zones and parties look alike, so a near one is no hint.
        close = [] if _EIC.fullmatch(name) else get_close_matches(name.casefold(), names, n=1, cutoff=0.8)
        hint = f" Did you mean {names[close[0]]}?" if close else ""
        raise CellError(
            f"Unknown {self.model._meta.verbose_name} '{name}'.{hint}", f"Correct it, or add it to {self.table}."
        )

    def names(self) -> dict[str, Any]:
        rows = list(self.model._default_manager.values_list("pk", *self.other_names))
        names = {}
        for key, *others in rows:
            for other in others:
                names.update({name.casefold(): key for name in (other if isinstance(other, list) else [other]) if name})
        return names | {str(row[0]).casefold(): row[0] for row in rows} | {str(row[0]): row[0] for row in rows}
