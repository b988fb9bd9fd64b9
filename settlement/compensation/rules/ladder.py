"""The price at which each quarter-hour is paid: the first rung of its ladder that exists."""

from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearing.rights.rules.facts import EMERGENCY, FORCE_MAJEURE, SECURITY
from clearing.rights.rules.positions import FREE, Matrix
from sap.core.money import percent
from settlement.prices.rules import NO_PRICE, NOT_LOADED, UNITS_PER_CENT

SAFE_IN_INT64 = 2**62


class Rung(IntEnum):
    SPREAD = 0
    DAILY = 1
    INITIAL = 2
    MISSING = 3  # a price that is needed was never loaded


class Terms(NamedTuple):
    """A border's rules."""

    right: str
    day_ahead: str
    compensation: str
    loss_percent: str

    def ladder(self, reason: str) -> tuple[Rung, ...]:
        """The rungs above the initial price."""
        if reason == FREE:  # HAR 48(1)
            return (Rung.DAILY,) if self.day_ahead == "explicit" else (Rung.SPREAD, Rung.DAILY)
        if self.compensation == "auction_price":  # the Serbian annexes
            return ()
        return {SECURITY: (Rung.SPREAD, Rung.DAILY), EMERGENCY: (Rung.SPREAD,), FORCE_MAJEURE: ()}[reason]  # HAR 59-61


class Rates(NamedTuple):
    """For each quarter-hour. A price is `units` ÷ `units_per_cent` cents per MWh, and 0 on the two last rungs."""

    rungs: NDArray[np.int8]
    units: NDArray[Any]
    units_per_cent: int


@dataclass(frozen=True)
class Market:
    """One direction's prices for each quarter-hour, as `settlement.prices.rules.per_quarter` gives them."""

    terms: Terms
    origin: Matrix
    destination: Matrix
    daily: Matrix

    @cached_property
    def _scaled(self) -> tuple[NDArray[Any], NDArray[Any], int]:
        """Spreads and daily prices as whole numbers of the largest unit that keeps them exact."""
        prices = np.stack([self.origin, self.destination, self.daily])
        prices[prices <= NO_PRICE] = 0
        common = gcd(int(np.gcd.reduce(prices, axis=None)), UNITS_PER_CENT)
        prices //= common
        kept: Fraction = 1 - percent(self.terms.loss_percent)
        if 2 * int(np.abs(prices).max()) * kept.denominator * prices.shape[1] >= SAFE_IN_INT64:
            prices = prices.astype(object)
        origin, destination, daily = prices
        spread = np.maximum(destination * kept.numerator - origin * kept.denominator, 0)
        return spread, daily * kept.denominator, UNITS_PER_CENT // common * kept.denominator

    def rates(self, reason: str) -> Rates:
        spread, daily, units_per_cent = self._scaled
        ladder = self.terms.ladder(reason)
        rungs = np.full(len(spread), Rung.INITIAL, dtype=np.int8)
        if Rung.DAILY in ladder:
            rungs[self.daily > NO_PRICE] = Rung.DAILY
            if ladder[0] == Rung.DAILY:  # elsewhere, no daily price means that no fallback auction was held
                rungs[self.daily == NOT_LOADED] = Rung.MISSING
        if Rung.SPREAD in ladder:
            calculated = (self.origin != NO_PRICE) & (self.destination != NO_PRICE)
            rungs[calculated] = Rung.SPREAD
            rungs[calculated & ((self.origin == NOT_LOADED) | (self.destination == NOT_LOADED))] = Rung.MISSING
        units = np.where(rungs == Rung.SPREAD, spread, np.where(rungs == Rung.DAILY, daily, 0))
        return Rates(rungs, units, units_per_cent)
