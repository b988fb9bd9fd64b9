"""What goes into a joint auction and what comes out, as plain frozen data."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from sap.core.direction import Direction
from sap.core.money import Cents

Number = int | float | Decimal | Fraction
Certificate = dict[str, Any]


class JointBid(NamedTuple):
    direction: Direction
    price: Cents
    mw: int


@dataclass(frozen=True)
class Limit:
    """An external constraint or technical profile: its members together get at most `mw` (SAP 40(5)(a))."""

    name: str
    mw: Number
    members: Collection[Direction]


@dataclass(frozen=True)
class Cnec:
    """A critical network element with its contingency, or a group of them; PTDFs by zone or virtual hub (SAP 41)."""

    name: str
    ram: Number
    ptdfs: Mapping[str, Number]


@dataclass(frozen=True)
class Crossing:
    """A border's virtual hubs as one direction meets them, and the part of the power lost (SAP 40(4), 40(5)(b))."""

    from_hub: str = ""
    to_hub: str = ""
    loss: Number = 0  # a fraction of 1, not a percentage


@dataclass(frozen=True)
class JointResult:
    """Every offered direction has a price and whole MW, which are then awarded among its bids (HAR 35(5))."""

    mw: Mapping[Direction, int]
    prices: Mapping[Direction, Cents]
    certificate: Certificate
