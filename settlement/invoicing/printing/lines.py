"""An invoice's lines in words, grouped by border."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any

from sap.core.market_time import month_hours, parse_month
from sap.core.money import Cents
from sap.documents.wording import amount, figure, short_month
from settlement.invoicing.models import Kind

Line = Mapping[str, Any]
AVERAGE = "ø "


def is_self_billed(line: Line) -> bool:
    """HAR 65(5)."""
    return line["kind"] not in (Kind.RIGHTS, Kind.INTEREST)


@dataclass(frozen=True)
class PrintedLine:
    line: Line
    sign: int = 1  # −1 in the self-billed part, where the participant is the supplier

    @property
    def cents(self) -> Cents:
        return int(self.sign * self.line["amount"])

    @property
    def title(self) -> str:
        line = self.line
        direction = f"{line['from_zone']}→{line['to_zone']} " if line["from_zone"] else ""
        if line["kind"] == Kind.RIGHTS:
            count, _, of = line["instalment"].partition("/")
            return f"{direction}Rights from {line['auction']}" + (f", instalment {count} of {of}" if of != "1" else "")
        if line["kind"] == Kind.RETURN:
            return f"{direction}Rights returned to {line['auction']}"
        return f"{direction}{Kind(line['kind']).label}"

    @property
    def month(self) -> str:
        return short_month(self.line["delivery_month"])

    @property
    def mw(self) -> str:
        if self.line["kind"] in (Kind.UIOSI, Kind.FTR) and self.line["mwh"]:
            hours = len(month_hours(parse_month(self.line["delivery_month"])))
            mean = Fraction(self.line["mwh"], hours)
            return (AVERAGE if mean.denominator != 1 else "") + figure(mean, 1)
        return figure(self.line["mw"]) if self.line["mw"] else ""

    @property
    def mwh(self) -> str:
        return figure(self.line["mwh"]) if self.line["mwh"] else ""

    @property
    def price(self) -> str:
        if self.line["price"] is not None:
            return amount(self.line["price"])
        return AVERAGE + figure(Fraction(-self.line["total"], 100 * self.line["mwh"]), 2, 2) if self.line["mwh"] else ""

    @property
    def correction(self) -> str:
        """HAR 65(14)."""
        if not self.line["corrects"]:
            return ""
        total, billed = (amount(self.sign * self.line[name]) for name in ("total", "billed"))
        return f"Corrects {', '.join(self.line['corrects'])}: now {total} in all, less {billed} already billed"

    @property
    def description(self) -> str:
        measures = ((self.mw, "MW"), (self.mwh, "MWh"), (self.price, "EUR/MWh"))
        parts = [self.line["border"], *(f"{value} {unit}" for value, unit in measures if value), self.correction]
        return "; ".join(part for part in parts if part)


@dataclass(frozen=True)
class BorderGroup:
    border: str
    lines: list[PrintedLine]

    @property
    def cents(self) -> Cents:
        return sum(line.cents for line in self.lines)


def charged(lines: Iterable[Line]) -> list[PrintedLine]:
    return [PrintedLine(line) for line in lines if not is_self_billed(line)]


def self_billed(lines: Iterable[Line]) -> list[PrintedLine]:
    return [PrintedLine(line, -1) for line in lines if is_self_billed(line)]


def by_border(lines: Iterable[PrintedLine]) -> list[BorderGroup]:
    """An invoice's lines are already in order of border."""
    return [BorderGroup(border, list(own)) for border, own in groupby(lines, lambda each: each.line["border"])]
