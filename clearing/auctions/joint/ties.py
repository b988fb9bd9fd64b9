"""Which of several optima is the result (SAP 40(2))."""

import numpy as np

from clearing.auctions.joint.freedom import NEGLIGIBLE, Freedom
from clearing.auctions.joint.optimum import Optimum
from clearing.auctions.joint.problem import NO_CENTS, NO_MW, Auction, Floats


def most_even_quantities(auction: Auction, found: Optimum) -> Floats:
    """The optimum whose smallest accepted bid is largest, then the next smallest, and so on (HAR 35(5)).

    The optima are the allocations that serve every bid above its direction's price and none below it, and that fill
    every constraint with a shadow price. Only the bids at the price are left to share.
    """
    loads, capacities = auction.contested.loads, auction.contested.capacities
    certain, marginal = [], []
    for curve, price in zip(auction.curves, found.shadow_prices @ loads, strict=True):
        prices, mw = curve.bids.T
        certain.append(mw[prices > price + NO_CENTS].sum())
        marginal.append(mw[np.abs(prices - price) <= NO_CENTS].astype(float))
    asked = np.array([bids.sum() for bids in marginal])
    served = np.array(certain, dtype=float)
    room = capacities - loads @ served
    floors = np.where(found.shadow_prices > NEGLIGIBLE, room, -np.inf)
    shares = Freedom((found.quantities - served).clip(0, asked), np.zeros_like(asked), asked, loads, floors, room)
    level = 0.0
    while shares.can_change(np.eye(len(asked))):
        level = _raise_level(shares, marginal, level)
    return (served + shares.point).clip(min=0)


def _raise_level(shares: Freedom, marginal: list[Floats], level: float) -> float:
    """Lifts all bids of the free directions to one higher level, and pins the directions that can go no further.

    A direction needs Σ min(bid, level) MW. The programme takes the tangent of that, which asks too much once the
    level passes one of its bids; then nothing is pinned, and the next round goes on from there.
    """
    unfilled = [bids[bids > level + NO_MW] for bids in marginal]
    shares.pin(np.array([not bids.size for bids in unfilled]))
    rising = np.flatnonzero(shares.lower < shares.upper)
    if not rising.size:
        return level
    count = len(marginal)
    tangents = np.column_stack([np.eye(count)[rising], [-unfilled[each].size for each in rising]])
    needs = [np.minimum(marginal[each], level).sum() for each in rising]
    with_lift = Freedom(
        point=np.append(shares.point, 0),
        lower=np.append(shares.lower, -np.inf),
        upper=np.append(shares.upper, np.inf),
        rows=np.vstack([tangents, np.pad(shares.rows, ((0, 0), (0, 1)))]),
        row_lower=np.append(needs, shares.row_lower),
        row_upper=np.append([np.inf] * rising.size, shares.row_upper),
    )
    move = with_lift.best_move(np.append(np.zeros(count), 1))
    shares.point = shares.point + move.step[:-1]
    level += move.step[-1]
    stopped = rising[move.stopped_by_rows[: rising.size]]
    if all(unfilled[each].min() >= level - NO_MW for each in stopped):
        shares.pin(np.isin(np.arange(count), stopped))
    return level


def shadow_prices(auction: Auction, found: Optimum, quantities: Floats) -> Floats:
    """Cents per MW on every constraint: the greatest congestion income, then the lowest prices in order (SAP 39(3)).

    The optimal shadow prices are those on full constraints alone that put each direction's price between its best
    bid refused and its last bid accepted.
    """
    contested = auction.contested
    result = np.zeros(len(auction.names))
    full = np.flatnonzero(
        (contested.capacities - contested.loads @ quantities < NO_MW) | (found.shadow_prices > NEGLIGIBLE)
    )
    if not full.size:
        return result
    # Constraints that say the same thing are priced as one, and share that price equally.
    _, firsts, twins = np.unique(contested.loads[full].round(12), axis=0, return_index=True, return_inverse=True)
    loads, capacities = contested.loads[full[firsts]].T, contested.capacities[full[firsts]]
    lowest, highest = np.array([curve.price_range(mw) for curve, mw in zip(auction.curves, quantities, strict=True)]).T
    start = np.bincount(twins, found.shadow_prices[full]).astype(float)
    prices = Freedom(start, np.zeros_like(start), np.full_like(start, np.inf), loads, lowest, highest)
    prices.keep_greatest(capacities)
    for direction_loads in loads if prices.can_change(loads) else ():
        prices.keep_greatest(-direction_loads)
    result[contested.rows[full]] = (prices.point.clip(min=0) / np.bincount(twins))[twins] / contested.scales[full]
    return result
