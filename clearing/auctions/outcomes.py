"""What became of each bid, and why (HAR 34(3), SAP 39(16))."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sap.core.money import Cents, plain

EXCLUSIONS = {
    "capacity": "Excluded: with your higher bids it asked for more than the offer (HAR 31(4)).",
    "credit": "Excluded for insufficient collateral: your credit limit did not cover it (HAR 34(2)).",
    "suspended": "Excluded: you were suspended when bidding closed (HAR 32(1)).",
}


class Outcome(NamedTuple):
    price: Cents
    mw: int
    won: int
    why: str


def outcomes(
    bids: Sequence[tuple[Cents, int]],
    excluded: Mapping[Cents, str],
    won: int,
    marginal_price: Cents,
    unrounded_price: float | None = None,
) -> Iterator[Outcome]:
    """One participant's bids on one direction. Its MW go to its highest bids first; `excluded` has reasons by price."""
    for price, mw in sorted(bids, reverse=True):
        if price in excluded:
            yield Outcome(price, mw, 0, EXCLUSIONS[excluded[price]])
        else:
            served = min(mw, won)
            won -= served
            yield Outcome(price, mw, served, _why(price, mw - served, marginal_price, unrounded_price))


def _why(price: Cents, unserved: int, marginal_price: Cents, unrounded_price: float | None) -> str:
    if not unserved:
        return f"Served in full, at the marginal price of {plain(marginal_price)}."
    if price < marginal_price:
        return f"It is {plain(marginal_price - price)} below the marginal price of {plain(marginal_price)}."
    if unrounded_price is not None and round(unrounded_price, 4) > price:
        return f"It is below the price before rounding, {unrounded_price / 100:.6f}."
    return (
        "It is at the marginal price, where the capacity ran out. Bids at that price share what was left equally, "
        "in whole MW (HAR 35(5), 35(7))."
    )
