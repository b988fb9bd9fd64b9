"""Columns that the balancing tables share."""

from dataclasses import dataclass
from decimal import Decimal

from clearing.balancing.rules.market import DOWN, KW_PER_MW, PRODUCTS, UP
from sap.core.market_time import QUARTER_SECONDS
from sap.files.column_types import Choice, Number
from sap.files.declarations import Column, period_columns


@dataclass
class Megawatts(Number):
    """MW, stored as kW."""

    places: int = 3
    maximum: int = 10**6

    def stored(self, number: Decimal) -> int:
        return int(number * KW_PER_MW)


PERIOD = period_columns(QUARTER_SECONDS)


def mw_column(help: str = "") -> Column:
    return Column("mw", Megawatts(), help, field="kw")


def reserve_columns(*, key: bool = True) -> tuple[Column, Column]:
    return Column("product", Choice(*PRODUCTS), key=key), Column("activation", Choice(UP, DOWN), key=key)
