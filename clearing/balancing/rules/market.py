"""What a day's allocation is given (HCZCAM 21(2), 21(3))."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from sap.core.direction import Direction
from sap.core.market_time import QUARTERS_PER_HOUR, quarter_start, stamp
from sap.core.money import Cents, round_ratio

PRODUCTS = ("aFRR", "mFRR", "RR")  # best first (HCZCAM 6(2), footnote 1)
UP, DOWN = "up", "down"
KW_PER_MW = 1000
DEFAULT_LIMIT_PERCENT = Decimal(10)  # HCZCAM 17(1)(a)
HIGHEST_LIMIT_PERCENT = Decimal(20)  # HCZCAM 17(1)(b)
DAY_AHEAD_MAXIMUM: Cents = 4000_00  # HCZCAM 4(3)


class Market(NamedTuple):
    """One product, activated one way, in one zone: what has a clearing price."""

    zone: str
    product: str
    activation: str

    def better(self) -> list["Market"]:
        return [self._replace(product=product) for product in PRODUCTS[: PRODUCTS.index(self.product)]]

    def __str__(self) -> str:
        return f"{self.product} {self.activation} in {self.zone}"


class Route(NamedTuple):
    """A direction's capacity, put to use for one product and activation."""

    direction: Direction
    product: str
    activation: str

    @property
    def provider(self) -> Market:
        """Downward reserve takes energy from the zone it serves, so it is provided against the direction."""
        zone = self.direction.from_zone if self.activation == UP else self.direction.to_zone
        return Market(zone, self.product, self.activation)

    @property
    def receiver(self) -> Market:
        zone = self.direction.to_zone if self.activation == UP else self.direction.from_zone
        return Market(zone, self.product, self.activation)


class Demand(NamedTuple):
    start: int
    end: int
    market: Market
    tso: str
    kw: int
    substitutable: bool = False


class ReserveBid(NamedTuple):
    start: int
    end: int
    market: Market
    price: Cents
    code: str
    kw: int
    indivisible: bool = False
    link: str = ""


class EnergyBid(NamedTuple):
    start: int
    end: int
    zone: str
    sells: bool
    price: Cents
    kw: int


class Capacity(NamedTuple):
    start: int
    end: int
    direction: Direction
    kw: int
    limit_percent: Decimal | None = None


class Cnec(NamedTuple):
    start: int
    end: int
    name: str
    kw: int
    ptdfs: tuple[tuple[str, float], ...]
    limit_percent: Decimal | None = None


class Sharing(NamedTuple):
    """The route's receiver may count on so much of the provider's reserves, instead of buying its own."""

    start: int
    end: int
    route: Route
    kw: int


class ProcurementBounds(NamedTuple):
    start: int
    end: int
    market: Market
    least_kw: int = 0
    greatest_kw: int | None = None


@dataclass(frozen=True)
class Terms:
    co_optimised: bool = False
    maximum_price: Cents = DAY_AHEAD_MAXIMUM
    separate_activations: bool = False  # the derogation from HCZCAM 4(8)

    def limits(self, given_percent: Decimal | None) -> tuple[Decimal, Decimal]:
        """The percentage open to reserves, and how far a shortage may raise it (HCZCAM 10(1), 17(1))."""
        if self.co_optimised:
            limit = Decimal(100) if given_percent is None else given_percent
            return limit, limit
        limit = DEFAULT_LIMIT_PERCENT if given_percent is None else given_percent
        return limit, max(limit, HIGHEST_LIMIT_PERCENT)

    def holder(self, route: Route) -> tuple[Direction, str, str]:
        """Routes with one holder use the same MW: a product's two activations do (HCZCAM 4(8))."""
        return route if self.separate_activations else (route.direction, route.product, "")


@dataclass(frozen=True)
class Day:
    """`basis` names the energy bids in messages; `directions` are those that a flow-based domain may use."""

    quarters: range
    demands: Sequence[Demand]
    bids: Sequence[ReserveBid]
    energy: Sequence[EnergyBid]
    capacities: Sequence[Capacity] = ()
    cnecs: Sequence[Cnec] = ()
    directions: Sequence[Direction] = ()
    sharing: Sequence[Sharing] = ()
    bounds: Sequence[ProcurementBounds] = ()
    terms: Terms = Terms()
    basis: str = "forecast"


def reverse(direction: Direction) -> Direction:
    return Direction(direction.to_zone, direction.from_zone, direction.border)


def worth(price_kw: int, quarters: int) -> Fraction:
    """Cents, exactly, for a price times kW held over so many quarter-hours."""
    return Fraction(price_kw * quarters, KW_PER_MW * QUARTERS_PER_HOUR)


def megawatts(kw: int) -> Decimal:
    """Without trailing zeros: 100, 100.5."""
    return Decimal(kw) / KW_PER_MW


def megawatt_hours(kw_quarters: int) -> Decimal:
    return megawatts(kw_quarters) / QUARTERS_PER_HOUR


def period_label(start: int, end: int) -> str:
    return f"{stamp(quarter_start(start))} to {stamp(quarter_start(end))}"


def rounded_worth(price_kw: int, quarters: int) -> Cents:
    return round_ratio(price_kw * quarters, KW_PER_MW * QUARTERS_PER_HOUR)
