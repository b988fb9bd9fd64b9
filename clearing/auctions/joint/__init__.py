"""The joint auction: one linear programme over all directions, its tie rules and its certificate (SAP 39 to 41)."""

from collections.abc import Iterable, Mapping

from clearing.auctions.joint.terms import Certificate, Cnec, Crossing, JointBid, JointResult, Limit
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal

__all__ = ["Certificate", "Cnec", "Crossing", "JointBid", "JointResult", "Limit", "clear_jointly"]


def clear_jointly(
    bids: Iterable[JointBid],
    offers: Mapping[Direction, int | None],
    limits: Iterable[Limit] = (),
    cnecs: Iterable[Cnec] = (),
    crossings: Mapping[Direction, Crossing] | None = None,
    returned: Mapping[Direction, int] | None = None,
) -> JointResult:
    """The one result that the rules allow, whatever the order of the input; its certificate has been checked.

    `offers` names every direction of the auction, with None where it has no bound of its own. Offers, limits and
    margins are those before returns.
    """
    # numpy and Pyomo take over a second to import, which only a joint auction should pay.
    from clearing.auctions.joint import certificate, checker, optimum, problem, ties

    auction = problem.build(bids, offers, limits, cnecs, crossings or {}, returned or {})
    first = optimum.find(auction)
    quantities = ties.most_even_quantities(auction, first)
    proof = certificate.write(auction, quantities, ties.shadow_prices(auction, first, quantities))
    if faults := checker.check(proof):
        remedy = "No result was published. Check the grid data for extreme values, or cancel the auction (HAR 52)."
        raise Refusal(Problem(f"The solver's result fails its certificate: {fault}", remedy) for fault in faults)
    rows = dict(zip(auction.directions, proof["directions"], strict=True))
    return JointResult(
        mw={direction: row["whole_mw"] for direction, row in rows.items()},
        prices={direction: row["price_cents"] for direction, row in rows.items()},
        certificate=proof,
    )
