"""The optimisation function of HCZCAM 13 and 21 as a Pyomo model: one block per period, one function per family.

| Variable | Index | Meaning, in MW unless said |
|---|---|---|
| taken | bid | 1 if an indivisible bid is accepted, in all its periods |
| chosen | step | 1 if a divisible bid is the one that its link may accept in the period |
| procured | step | reserve accepted from divisible bids; unlinked ones at one price are one step |
| exchanged | route | reserve procured in the provider's zone for the receiver |
| shared | route | reserve of the provider that the receiver also counts on |
| shared_capacity | route | the capacity that sharing needs |
| reserved | direction, product | the capacity that a product holds, for both activations |
| substituted | market, better market | demand met by a better product |
| shortfall | market | demand left to the fallback |
| raised | limit group | percentage points added to the limit |
| traded | energy bid | day-ahead energy bought or sold |
| flow | direction | day-ahead energy over an NTC border |
| position | zone | day-ahead net export into the flow-based domain |

It is written in Pyomo's kernel layer, which takes a linear row as (variable, coefficient) terms: building expression
trees instead took longer than solving. The objective is cost in cents, the negative of surplus: demand has no
price (HCZCAM 6(1)), so its value is constant.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from pyomo.core.expr import LinearExpression
from pyomo.core.kernel.block import block as Block
from pyomo.core.kernel.block import block_list
from pyomo.core.kernel.constraint import constraint_tuple, linear_constraint
from pyomo.core.kernel.objective import objective
from pyomo.core.kernel.set_types import IntegerSet
from pyomo.core.kernel.variable import variable, variable_dict, variable_tuple

from clearing.balancing.rules.layout import Layout
from clearing.balancing.rules.market import KW_PER_MW, PRODUCTS, Market, Route, Terms, reverse
from sap.core.direction import Direction
from sap.core.market_time import QUARTERS_PER_HOUR

# Far below a cent, these only settle ties: energy before reserves (HCZCAM 13(5), 21(5)), capacity to the better
# product (6(5)), and nothing procured, shared or substituted without a gain.
CAPACITY_TIE = dict(zip(PRODUCTS, (0.010, 0.011, 0.012), strict=True))
IDLE_TIE = 0.0002
# Where capacity cannot meet every demand, the better product is served first.
SHORTFALL_WEIGHT = dict(zip(PRODUCTS, (3, 2, 1), strict=True))

Sum = list[tuple[variable, float]]


def build(layouts: Sequence[Layout], terms: Terms) -> Block:
    model = Block()
    model.taken = variable_dict({bid.code: _binary() for layout in layouts for bid in layout.indivisible})
    model.periods = block_list(Block() for _ in layouts)
    cost: Sum = []
    for block, layout in zip(model.periods, layouts, strict=True):
        _variables(block, layout)
        supply = _supply(block, layout, model.taken)
        _links(block, layout, model.taken)
        _procurement_bounds(block, layout, supply)
        _substitution(block, layout)
        _sharing(block, layout)
        _reserve_balance(block, layout, supply)
        _energy_balance(block, layout)
        _capacity(block, layout, _common_allocation(block, layout, terms))
        cost += _cost(block, layout, model.taken)
    model.cost = objective(_expression(cost))
    return model


def total_shortfall(model: Block, layouts: Sequence[Layout]) -> LinearExpression:
    return _expression(
        (shortfall, SHORTFALL_WEIGHT[market.product])
        for block, layout in zip(model.periods, layouts, strict=True)
        for market, shortfall in zip(layout.period.demand, block.shortfall, strict=True)
    )


def total_raise(model: Block, layouts: Sequence[Layout]) -> LinearExpression:
    return _expression(
        (raised, max(KW_PER_MW, *(element.kw for element in elements)) / KW_PER_MW / 100)
        for block, layout in zip(model.periods, layouts, strict=True)
        for elements, raised in zip(layout.groups, block.raised, strict=True)
    )


def _expression(terms: Iterable[tuple[variable, float]]) -> LinearExpression:
    pairs = list(terms)
    return LinearExpression(linear_vars=[each for each, _ in pairs], linear_coefs=[factor for _, factor in pairs])


def _binary() -> variable:
    return variable(IntegerSet, lb=0, ub=1)


def _up_to(limits_kw: Iterable[int]) -> variable_tuple:
    return variable_tuple([variable(lb=0, ub=kw / KW_PER_MW) for kw in limits_kw])


def _positive(items: Iterable[object]) -> variable_tuple:
    return variable_tuple([variable(lb=0) for _ in items])


def _row(terms: Sum, *, least: float | None = None, most: float | None = None) -> linear_constraint:
    return linear_constraint(terms=terms, lb=least, ub=most)


def _variables(block: Block, layout: Layout) -> None:
    """Each family is in the order of its list in the layout."""
    period = layout.period
    block.procured = _up_to(step.kw for step in layout.steps)
    block.exchanged = _positive(layout.routes)
    block.shared = _up_to(period.sharing[route] for route in layout.shared_routes)
    block.shared_capacity = _positive(layout.shared_routes)
    block.substituted = _positive(layout.substitutions)
    block.shortfall = _up_to(period.demand.values())
    block.raised = variable_tuple(
        variable(lb=0, ub=float(first.highest_percent - first.limit_percent)) for first, *_ in layout.groups
    )
    block.traded = _up_to(step.kw for step in layout.energy)
    block.flow = _positive(layout.ntc_directions)
    block.position = variable_tuple(variable() for _ in period.domain)


def _supply(block: Block, layout: Layout, taken: variable_dict) -> dict[Market, Sum]:
    supply: dict[Market, Sum] = defaultdict(list)
    for step, procured in zip(layout.steps, block.procured, strict=True):
        supply[step.market].append((procured, 1))
    for bid in layout.indivisible:
        supply[bid.market].append((taken[bid.code], bid.kw / KW_PER_MW))
    return supply


def _links(block: Block, layout: Layout, taken: variable_dict) -> None:
    """Of the bids in a link, at most one is accepted in a period (HCZCAM 6(4))."""
    if not layout.links:
        return
    linked = [(step.bids[0], mw) for step, mw in zip(layout.steps, block.procured, strict=True) if step.linked]
    block.chosen = variable_dict({bid.code: _binary() for bid, _ in linked})
    block.only_if_chosen = constraint_tuple(
        _row([(procured, 1), (block.chosen[bid.code], -bid.kw / KW_PER_MW)], most=0) for bid, procured in linked
    )
    block.one_per_link = constraint_tuple(
        _row([((taken if bid.indivisible else block.chosen)[bid.code], 1) for bid in bids], most=1)
        for bids in layout.links
    )


def _procurement_bounds(block: Block, layout: Layout, supply: dict[Market, Sum]) -> None:
    """HCZCAM 10(2), 17(3)."""
    block.procurement = constraint_tuple(
        _row(supply[market], least=least / KW_PER_MW, most=None if greatest is None else greatest / KW_PER_MW)
        for _, _, market, least, greatest in layout.period.bounds
    )


def _substitution(block: Block, layout: Layout) -> None:
    """Better products meet no more than the demand that was linked to them (HCZCAM 6(3))."""
    met: dict[Market, Sum] = defaultdict(list)
    for (market, _), substituted in zip(layout.substitutions, block.substituted, strict=True):
        met[market].append((substituted, 1))
    linked = layout.period.substitutable
    block.substitution = constraint_tuple(_row(parts, most=linked[market] / KW_PER_MW) for market, parts in met.items())


def _sharing(block: Block, layout: Layout) -> None:
    """A zone shares only what it holds itself. Sharing nets with an exchange the other way (HCZCAM 4(7)), but never
    with sharing the other way (4(6)(d))."""
    if not layout.shared_routes:
        return
    demand, rows = layout.period.demand, []
    exchanged = dict(zip(layout.routes, block.exchanged, strict=True))
    not_held: dict[Market, Sum] = {market: [(mw, 1)] for market, mw in zip(demand, block.shortfall, strict=True)}
    for route, shared in zip(layout.shared_routes, block.shared, strict=True):
        not_held[route.receiver].append((shared, 1))
    for route, shared, capacity in zip(layout.shared_routes, block.shared, block.shared_capacity, strict=True):
        returned = exchanged[route._replace(direction=reverse(route.direction))]
        rows += [
            _row([(shared, 1), *not_held[route.provider]], most=demand[route.provider] / KW_PER_MW),
            _row(not_held[route.receiver], most=demand[route.receiver] / KW_PER_MW),
            _row([(capacity, 1), (shared, -1), (returned, 1)], least=0),
        ]
    block.sharing = constraint_tuple(rows)


def _reserve_balance(block: Block, layout: Layout, supply: dict[Market, Sum]) -> None:
    """Every market is covered; an indivisible bid may overshoot (HCZCAM 6(2)(a)). The duals are the prices."""
    cover = {market: list(supply[market]) for market in layout.markets}
    for (provider, receiver), exchanged in zip(layout.route_ends, block.exchanged, strict=True):
        cover[receiver].append((exchanged, 1))
        cover[provider].append((exchanged, -1))
    for route, shared in zip(layout.shared_routes, block.shared, strict=True):
        cover[route.receiver].append((shared, 1))
    for (market, better), substituted in zip(layout.substitutions, block.substituted, strict=True):
        cover[market].append((substituted, 1))
        cover[better].append((substituted, -1))
    demand = layout.period.demand
    for market, shortfall in zip(demand, block.shortfall, strict=True):
        cover[market].append((shortfall, 1))
    block.reserve_balance = constraint_tuple(
        _row(parts, least=demand.get(market, 0) / KW_PER_MW) for market, parts in cover.items()
    )


def _energy_balance(block: Block, layout: Layout) -> None:
    """The day-ahead coupling, on forecast or actual bids (HCZCAM 11, 18)."""
    net: dict[str, Sum] = defaultdict(list)
    for step, traded in zip(layout.energy, block.traded, strict=True):
        net[step.zone].append((traded, 1 if step.sells else -1))
    for direction, flow in zip(layout.ntc_directions, block.flow, strict=True):
        net[direction.to_zone].append((flow, 1))
        net[direction.from_zone].append((flow, -1))
    for zone, position in zip(layout.period.domain, block.position, strict=True):
        net[zone].append((position, -1))
    domain: Sum = [(position, 1) for position in block.position]
    block.energy_balance = constraint_tuple(_row(parts, least=0, most=0) for parts in (*net.values(), domain) if parts)


def _common_allocation(block: Block, layout: Layout, terms: Terms) -> dict[Direction, list[variable]]:
    """A product's two activations use the same MW of a direction (HCZCAM 4(8)); all else adds up (4(6))."""
    needs: dict[Route, Sum] = {route: [(mw, 1)] for route, mw in zip(layout.routes, block.exchanged, strict=True)}
    for route, capacity in zip(layout.shared_routes, block.shared_capacity, strict=True):
        needs[route].append((capacity, 1))
    holders = defaultdict(list)
    for route, need in needs.items():
        holders[terms.holder(route)].append(need)
    block.reserved = _positive(holders)
    held, rows = defaultdict(list), []
    for ((direction, _, _), activations), reserved in zip(holders.items(), block.reserved, strict=True):
        held[direction].append(reserved)
        rows += [_row([*need, (reserved, -1)], most=0) for need in activations]
    block.common_allocation = constraint_tuple(rows)
    return held


def _capacity(block: Block, layout: Layout, held: dict[Direction, list[variable]]) -> None:
    """Reserves stay within their limit (HCZCAM 17(1), 17(2)), and energy has the rest: no counterflow adds to it."""
    flows = dict(zip(layout.ntc_directions, block.flow, strict=True))
    positions = dict(zip(layout.period.domain, block.position, strict=True))
    limits, capacities = [], []
    for elements, raised in zip(layout.groups, block.raised, strict=True):
        for element in elements:
            mw = element.kw / KW_PER_MW
            reserves = [(reserved, load) for way, load in element.loads.items() for reserved in held[way]]
            energy = [(positions[zone], ptdf) for zone, ptdf in element.ptdfs.items()]
            energy += [(flows[element.direction], 1)] if element.direction else []
            limits.append(_row([*reserves, (raised, -mw / 100)], most=element.limit_kw / KW_PER_MW))
            capacities.append(_row(reserves + energy, most=mw))
    block.limit = constraint_tuple(limits)
    block.capacity = constraint_tuple(capacities)


def _cost(block: Block, layout: Layout, taken: variable_dict) -> Sum:
    """HCZCAM 13(4), 21(4)."""
    prices = (
        (block.traded, [step.price if step.sells else -step.price for step in layout.energy]),
        (block.procured, [step.price + IDLE_TIE for step in layout.steps]),
        (block.exchanged, [CAPACITY_TIE[route.product] for route in layout.routes]),
        (block.shared_capacity, [CAPACITY_TIE[route.product] for route in layout.shared_routes]),
        (block.shared, [IDLE_TIE] * len(layout.shared_routes)),
        (block.substituted, [IDLE_TIE] * len(layout.substitutions)),
    )
    hours = layout.period.quarters / QUARTERS_PER_HOUR
    return [
        *((mw, hours * price) for family, each in prices for mw, price in zip(family, each, strict=True)),
        *((taken[bid.code], hours * (bid.price + IDLE_TIE) * bid.kw / KW_PER_MW) for bid in layout.indivisible),
    ]
