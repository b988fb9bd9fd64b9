"""Solves a block of periods: demand first, then the limit, then surplus; and reads the marginal prices."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from math import floor

import numpy as np

from clearing.balancing.rules import model as formulation
from clearing.balancing.rules.layout import Layout, lay_out
from clearing.balancing.rules.market import KW_PER_MW, Terms, period_label
from clearing.balancing.rules.outcome import Outcome, Quantities, outcome_of
from clearing.balancing.rules.periods import Period
from clearing.balancing.rules.solver import Indices, Solver
from sap.core.errors import Refusal
from sap.core.market_time import QUARTERS_PER_HOUR
from sap.core.money import split

# With demand eased by this many MW, an exact fill is priced at the last accepted bid and not at the first rejected.
PRICING_STEP = 1e-4
NOISE_KW = 0.1


class Optimiser:
    def __init__(self, periods: Sequence[Period], terms: Terms) -> None:
        self._terms = terms
        self._layouts = [lay_out(period) for period in periods]
        self._model = formulation.build(self._layouts, terms)
        self._blocks = list(self._model.periods)
        self._solver = Solver(self._model)
        self._cost = self._solver.goal(self._model.cost.expr)
        self._relief = self._indices("shortfall", "raised")
        self._fallbacks: list[Optimiser] = []

    @property
    def seconds(self) -> float:
        return self._solver.seconds + sum(fallback.seconds for fallback in self._fallbacks)

    @property
    def gap(self) -> float:
        return max([self._solver.gap, *(fallback.gap for fallback in self._fallbacks)])

    def solve(self, *, cross_zonal: bool = True) -> list[Outcome]:
        """Where demand stays short, the fallback of HCZCAM 4(9) first lets better products meet it (6(2)(b))."""
        outcomes = self._outcomes(cross_zonal)
        periods = [layout.period for layout in self._layouts]
        widened = [_with_substitution(period, outcome) for period, outcome in zip(periods, outcomes, strict=True)]
        if widened == periods:
            return outcomes
        self._fallbacks.append(Optimiser(widened, self._terms))
        return self._fallbacks[-1]._outcomes(cross_zonal)

    def _outcomes(self, cross_zonal: bool) -> list[Outcome]:
        solver = self._solver
        (solver.release if cross_zonal else solver.forbid)(self._indices("exchanged", "shared_capacity"))
        if len(solver.binaries):
            solver.release(solver.binaries)
            self._optimise()
            solver.freeze(solver.binaries)
        self._optimise()
        quantities = [self._quantities(index, layout) for index, layout in enumerate(self._layouts)]
        solver.freeze(self._relief)
        with solver.eased(self._indices("reserve_balance"), PRICING_STEP):
            self._minimise(self._cost)
        return [self._priced(index, quantities[index], cross_zonal) for index in range(len(quantities))]

    def _optimise(self) -> None:
        """The limit rises only if demand cannot be met otherwise, and no further than it must (HCZCAM 17(1)(b))."""
        solver = self._solver
        solver.forbid(self._relief)
        if solver.minimise(self._cost):
            return
        solver.release(self._relief)
        shortfall, raised = self._relief_goals
        self._minimise(shortfall)
        with solver.pinned(shortfall):
            self._minimise(raised)
            with solver.pinned(raised):
                self._minimise(self._cost)

    @cached_property
    def _relief_goals(self) -> list[np.ndarray]:
        totals = (formulation.total_shortfall, formulation.total_raise)
        return [self._solver.goal(total(self._model, self._layouts)) for total in totals]

    def _minimise(self, goal: np.ndarray) -> None:
        if self._solver.minimise(goal):
            return
        periods = [layout.period for layout in self._layouts]
        when = period_label(periods[0].start, periods[-1].end)
        if markets := sorted({str(row.market) for period in periods for row in period.bounds if row.least_kw}):
            raise Refusal(
                f"No choice of bids keeps within the procurement limits of {', '.join(markets)} from {when}.",
                "Widen reserve_procurement_limits, or load bids that are divisible and not linked.",
            )
        raise Refusal(f"The solver found no allocation from {when}.", "Look for MW or PTDFs of an implausible size.")

    def _indices(self, *names: str) -> Indices:
        return self._solver.indices(getattr(block, name) for block in self._blocks for name in names)

    def _quantities(self, index: int, layout: Layout) -> Quantities:
        block, values = self._blocks[index], self._solver.values

        def kilowatts(keys: Sequence, variable: object) -> dict:
            pairs = zip(keys, values(variable), strict=True)
            return {key: floor(mw * KW_PER_MW + NOISE_KW) for key, mw in pairs if mw * KW_PER_MW + NOISE_KW >= 1}

        taken = dict(zip(self._model.taken, values(self._model.taken), strict=True))
        accepted = {bid: bid.kw for bid in layout.indivisible if taken[bid.code] > 0.5}
        for at, kw in kilowatts(range(len(layout.steps)), block.procured).items():
            step = layout.steps[at]
            if len(step.bids) == 1:
                accepted[step.bids[0]] = kw
            else:
                parts = split(kw, {bid.code: bid.kw for bid in step.bids})
                accepted.update({bid: parts[bid.code] for bid in step.bids if parts[bid.code]})
        traded = zip(layout.energy, values(block.traded), strict=True)
        hourly_surplus = sum(-step.price * mw if step.sells else step.price * mw for step, mw in traded)
        return Quantities(
            accepted=accepted,
            exchanged=kilowatts(layout.routes, block.exchanged),
            shared=kilowatts(layout.shared_routes, block.shared_capacity),
            substituted=kilowatts(layout.substitutions, block.substituted),
            shortfall=kilowatts(list(layout.period.demand), block.shortfall),
            energy_surplus=round(hourly_surplus * layout.period.quarters / QUARTERS_PER_HOUR),
        )

    def _priced(self, index: int, quantities: Quantities, cross_zonal: bool) -> Outcome:
        block, layout = self._blocks[index], self._layouts[index]
        hours = layout.period.quarters / QUARTERS_PER_HOUR
        marginal = [round(dual / hours) for dual in self._solver.duals(block.reserve_balance)]
        energy_values = [round(-dual / hours) for dual in self._solver.duals(block.capacity)]
        names = [element.name for elements in layout.groups for element in elements]
        return outcome_of(
            layout.period,
            self._terms,
            quantities,
            dict(zip(layout.markets, marginal, strict=True)),
            dict(zip(names, energy_values, strict=True)) if cross_zonal else {},
        )


def _with_substitution(period: Period, outcome: Outcome) -> Period:
    short = [result for result in outcome.markets if result.shortfall_kw and result.market.better()]
    if not short:
        return period
    linked = dict(period.substitutable)
    for result in short:
        linked[result.market] = min(result.demand_kw, linked.get(result.market, 0) + result.shortfall_kw)
    return replace(period, substitutable=linked)
