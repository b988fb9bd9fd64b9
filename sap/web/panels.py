"""The blocks that pages are made of. Each renders itself, with all text escaped."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, ClassVar, NamedTuple

from django.template.loader import render_to_string
from django.utils import formats, timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from sap.core.market_time import month_label
from sap.core.money import Cents, euros, grouped


def shown(value: Any) -> Any:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        return formats.date_format(timezone.localtime(value), "DATETIME_FORMAT")
    if isinstance(value, date):
        return formats.date_format(value)
    return "–" if value is None or value == "" else value


def in_euros(cents: Cents) -> str:
    return f"{'-' if cents < 0 else ''}€{grouped(abs(cents))}"


def badge(text: str, tone: str = "") -> SafeString:
    """The tone is good, warn, bad or empty."""
    return format_html('<span class="sap-badge {}">{}</span>', tone, text)


def link(text: Any, url: str) -> SafeString:
    return format_html('<a class="sap-link" href="{}">{}</a>', url, text)


class Panel:
    template: ClassVar[str]

    def __str__(self) -> str:
        return render_to_string(self.template, {"panel": self})


class Figure(NamedTuple):
    label: str
    value: Any
    note: str = ""
    url: str = ""


@dataclass
class Figures(Panel):
    """A row of headline numbers."""

    figures: Sequence[Figure]
    template = "web/figures.html"


@dataclass
class Facts(Panel):
    """Labels with their values."""

    title: str
    facts: Sequence[tuple[str, Any]]
    template = "web/facts.html"

    def lines(self) -> list[tuple[str, Any]]:
        return [(label, shown(value)) for label, value in self.facts]


@dataclass
class Card(Panel):
    """A title over a chart or text."""

    title: str
    body: Any
    note: str = ""
    template = "web/card.html"


@dataclass
class Grid(Panel):
    """Panels side by side, where there is room."""

    panels: Sequence[Panel]
    template = "web/grid.html"


@dataclass(frozen=True)
class Col:
    """A column of a listing. `value` is a key, a path such as `participant.name`, or a function of the row."""

    title: str
    value: str | Callable[[Any], Any]
    kind: str = "text"  # or number, money (given in cents) or month
    link: Callable[[Any], str] | None = None
    total: bool = False

    @property
    def numeric(self) -> bool:
        return self.kind in ("number", "money")

    def of(self, row: Any) -> Any:
        if callable(self.value):
            return self.value(row)
        if isinstance(row, dict):
            return row[self.value]
        for name in self.value.split("."):
            row = None if row is None else getattr(row, name)
        return row() if callable(row) else row

    def style(self, value: Any) -> str:
        """Codes, dates and other short values are not broken over lines."""
        return "number" if self.numeric else "short" if isinstance(value, date) or len(str(value)) < 24 else ""

    def text(self, value: Any) -> Any:
        if value is None or value == "" or self.kind == "text":
            return shown(value)
        return {"money": grouped, "month": "{:%b %Y}".format, "number": "{:,}".format}[self.kind](value)

    def cell(self, row: Any) -> tuple[Any, str]:
        value, url = self.of(row), self.link(row) if self.link else ""
        return link(self.text(value), url) if url else self.text(value), self.style(value)

    def exported(self, row: Any) -> Any:
        value = self.of(row)
        if value is None or value == "":
            return None
        return euros(value) if self.kind == "money" else month_label(value) if self.kind == "month" else value


@dataclass
class Listing(Panel):
    title: str
    columns: Sequence[Col]
    rows: Iterable[Any]
    empty: str = "Nothing here yet."
    note: str = ""
    template = "web/listing.html"

    def __post_init__(self) -> None:
        self.rows = list(self.rows)

    def body(self) -> list[list[tuple[Any, str]]]:
        return [[column.cell(row) for column in self.columns] for row in self.rows]

    def totals(self) -> list[Any]:
        if not any(column.total for column in self.columns):
            return []
        return [c.text(sum(c.of(row) or 0 for row in self.rows)) if c.total else "" for c in self.columns]
