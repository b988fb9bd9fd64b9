"""What TSOs owe one another for a month of balancing capacity (HCZCAM 22, 24).

Every amount is rounded once, and then split both among those who pay it and among those who receive it. So the lines
add up to zero by construction.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from clearing.balancing.rules.market import Market, Route
from sap.core.money import Cents, Exact, round_cents, split

Weights = Mapping[str, Exact]  # by TSO


class Kind(NamedTuple):
    title: str
    article: str
    rule: str


KINDS = {
    "reserves_bought": Kind(
        "Reserves bought across the border",
        "HCZCAM 4(2)",
        "The receiving zone's TSOs pay the providing zone's clearing price, in proportion to their demand.",
    ),
    "reserves_sold": Kind(
        "Reserves sold across the border",
        "HCZCAM 4(2)",
        "The providing zone's TSOs get their zone's clearing price, which they pay to the providers.",
    ),
    "capacity_charge": Kind(
        "Cross-zonal capacity for reserves",
        "HCZCAM 23(2)",
        "The receiving zone's TSOs pay the difference of the two clearing prices, in proportion to their demand.",
    ),
    "congestion_income": Kind(
        "Share of congestion income",
        "HCZCAM 24(1)",
        "What was paid for the capacity is shared by the border's key in force on the month's first day.",
    ),
    "deficit_share": Kind(
        "Share of the deficit",
        "HCZCAM 24(3)",
        "What the capacity earned less than it would have day-ahead is borne in proportion to procurement savings.",
    ),
    "deficit_compensation": Kind(
        "Compensation for lost day-ahead income",
        "HCZCAM 24(3)",
        "The deficit is paid out in proportion to the congestion income that each TSO lost.",
    ),
    "firmness_cost": Kind(
        "Costs of curtailments that you requested",
        "HCZCAM 22(5)",
        "Costs of firmness that no regional methodology shares fall on the TSO that requested the curtailment.",
    ),
    "firmness_refund": Kind(
        "Refund of your costs after curtailments",
        "HCZCAM 22(3)",
        "A TSO gets back what a curtailment of firm capacity cost it, unless a regional methodology shares that.",
    ),
}


class LineKey(NamedTuple):
    tso: str
    kind: str
    border: str = ""


class Trade(NamedTuple):
    """A route's month, in exact cents: the reserves at the providing zone's price, and the capacity at its own."""

    route: Route
    reserves: Fraction
    capacity: Fraction


class Owner(NamedTuple):
    tso: str
    zone: str
    share: Fraction


class FirmnessCost(NamedTuple):
    border: str
    requested_by: str
    incurred_by: str
    amount: Cents


class Comparison(NamedTuple):
    """A border's income from market-based allocation, and what that capacity would have earned day-ahead."""

    income: Cents
    day_ahead: Cents


@dataclass(frozen=True)
class Month:
    """`demands` gives each TSO's volume in a market. `comparisons` and `savings` cover market-based days only."""

    trades: Sequence[Trade]
    demands: Mapping[Market, Weights]
    keys: Mapping[str, Sequence[Owner]]
    comparisons: Mapping[str, Comparison]
    savings: Mapping[Market, Cents]
    firmness_costs: Sequence[FirmnessCost] = ()


@dataclass(frozen=True)
class Settlement:
    """A line is positive when the TSO owes. `savings` and `losses` are the weights that shared the deficit."""

    lines: dict[LineKey, Cents]
    deficit: Cents
    savings: dict[str, Fraction]
    losses: dict[str, Fraction]


def settle(month: Month) -> Settlement:
    lines: Counter[LineKey] = Counter()

    def book(kind: str, border: str, amount: Cents, weights: Weights) -> None:
        lines.update({LineKey(tso, kind, border): part for tso, part in split(amount, weights).items()})

    by_border = defaultdict(list)
    for trade in month.trades:
        by_border[trade.route.direction.border].append(trade)
    for border, trades in by_border.items():
        reserves = round_cents(sum(trade.reserves for trade in trades))
        income = round_cents(sum(trade.capacity for trade in trades))
        key = month.keys[border]
        book("reserves_bought", border, reserves, _spread(month, key, ((t.route.receiver, t.reserves) for t in trades)))
        book("reserves_sold", border, -reserves, _spread(month, key, ((t.route.provider, t.reserves) for t in trades)))
        book("capacity_charge", border, income, _spread(month, key, ((t.route.receiver, t.capacity) for t in trades)))
        book("congestion_income", border, -income, {owner.tso: owner.share for owner in key})

    deficit = max(0, sum(each.day_ahead - each.income for each in month.comparisons.values()))
    savings, losses = _positive(_spread(month, (), month.savings.items())), _losses(month)
    book("deficit_share", "", deficit, savings or _demand_within(month, month.demands))
    book("deficit_compensation", "", -deficit, losses)

    for cost in month.firmness_costs:
        book("firmness_cost", cost.border, cost.amount, {cost.requested_by: 1})
        book("firmness_refund", cost.border, -cost.amount, {cost.incurred_by: 1})
    return Settlement({key: amount for key, amount in lines.items() if amount}, deficit, savings, losses)


def _spread(month: Month, key: Sequence[Owner], amounts: Iterable[tuple[Market, Exact]]) -> dict[str, Fraction]:
    """Each market's amount over its TSOs: by their demand in it, else in its zone, else by their side of the key."""
    parts: dict[str, Fraction] = defaultdict(Fraction)
    for market, amount in amounts:
        weights = (
            month.demands.get(market)
            or _demand_within(month, (each for each in month.demands if each.zone == market.zone))
            or {owner.tso: owner.share for owner in key if owner.zone == market.zone and owner.share}
            or {owner.tso: owner.share for owner in key}
        )
        total = sum(Fraction(weight) for weight in weights.values())
        for tso, weight in weights.items():
            parts[tso] += Fraction(amount) * Fraction(weight) / total
    return dict(parts)


def _demand_within(month: Month, markets: Iterable[Market]) -> dict[str, Fraction]:
    total: dict[str, Fraction] = defaultdict(Fraction)
    for market in markets:
        for tso, volume in month.demands[market].items():
            total[tso] += Fraction(volume)
    return dict(total)


def _losses(month: Month) -> dict[str, Fraction]:
    lost: dict[str, Fraction] = defaultdict(Fraction)
    for border, comparison in month.comparisons.items():
        for owner in month.keys[border]:
            lost[owner.tso] += owner.share * (comparison.day_ahead - comparison.income)
    return _positive(lost)


def _positive(amounts: Mapping[str, Fraction]) -> dict[str, Fraction]:
    return {tso: amount for tso, amount in amounts.items() if amount > 0}
