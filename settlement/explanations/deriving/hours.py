"""From MW and prices, hour by hour, to a rounded amount (HAR 48, 57, 59 to 61)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from clearing.rights.rules.facts import AFTER_FIRMNESS
from clearing.rights.rules.positions import FREE, Claim, Matrix
from sap.documents.explaining import Step
from sap.documents.wording import figure
from settlement.compensation.rules.ladder import Rung
from settlement.explanations.deriving.derivation import MOST_TERMS, Derivation, exact_eur, expect
from settlement.explanations.deriving.hourly_inputs import inputs_of
from settlement.explanations.deriving.hourly_views import RUNG_NAMES, charts, hours_table, zone_price
from settlement.explanations.deriving.origins import moment
from settlement.explanations.deriving.periods import Flow, Period, Wanted, by_flow, paid_periods, replay


def earned_amounts(workings: dict[str, Any], wanted: Wanted, participant: str | None) -> list[int]:
    """As they were rounded at issue."""
    return [row[5] for row in workings["earned"] if participant in (None, row[0]) and wanted(*row[1:5])]


def derive_hours(
    summary: str, article: str, workings: dict[str, Any], wanted: Wanted, participant: str | None, label: str
) -> Derivation:
    """What one holder has earned; for None, all holders together. `label` names the rounded result."""
    periods = paid_periods(workings, wanted, participant)
    derivation = Derivation(summary, article, hours_table(periods))
    exact, rounded = sum(period.cents for period in periods), earned_amounts(workings, wanted, participant)
    expect(exact, sum(rounded), len(rounded))
    if not periods:
        derivation.arrive(label, "no MW is paid for", 0, article)
        return derivation
    for flow, own in by_flow(periods).items():
        derivation.steps += _volume_steps(flow, own, participant)
    derivation.steps += _price_steps(periods, article)
    how = "rounded once" if len(rounded) == 1 else f"rounded for each {'invoking TSO' if participant else 'holder'}"
    derivation.arrive(label, f"{exact_eur(exact)}, {how}", sum(rounded), article, row="Rounding")
    derivation.charts += charts(periods, participant)
    derivation.inputs += inputs_of(replay(workings["delivery"]), periods, participant)
    return derivation


def _volume_steps(flow: Flow, periods: Sequence[Period], participant: str | None) -> Iterator[Step]:
    positions, firsts = flow.positions, dict[int, Period]()
    for period in periods:
        firsts.setdefault(id(period.claim), period)
    for first in firsts.values():
        claim, paid = first.claim, flow.mwh(first.claim.mw, participant)
        if claim.reason == FREE:
            held, nominated = flow.mwh(positions.held, participant), flow.mwh(positions.nominated, participant)
            less = ((nominated, "nominated"), (held - nominated - paid, "curtailed or not eligible"))
            formula = " − ".join([f"{held:,} MWh held", *(f"{mwh:,} {what}" for mwh, what in less if mwh)])
            formula = formula if paid != held else "all that was held"
            yield Step(f"Rights to be paid, {flow.direction}", formula, f"{paid:,} MWh", "HAR 48(1)")
        elif claim.cut:
            name = f"Lost in curtailment {claim.cut.code}" if claim.cut.code else "Not offered day-ahead"
            formula = _pro_rata(flow, first, participant) if participant else "by all holders"
            yield Step(f"{name}, {flow.direction}", formula, f"{paid:,} MWh", "HAR 57(5)")


def _pro_rata(flow: Flow, period: Period, participant: str) -> str:
    """The cut in its first hour."""
    claim, column = period.claim, period.column
    if claim.returned or not claim.cut:
        return f"from {moment(period.start)}, {period.mw} MW of rights that you had returned (HAR 57(10))"
    before = _before_cut(flow, claim)
    own, everyone, remaining = (
        flow.mw(before, participant)[column],
        flow.mw(before, None)[column],
        claim.cut.remaining_mw,
    )
    kept = own - period.mw
    how = "rounded down" if kept == own * remaining // everyone else "by nominated and free part, or as the TSO sent it"
    return (
        f"from {moment(period.start)} you keep {own} MW × {remaining} remaining ÷ {everyone} held by all = {kept} MW "
        f"({how}), and lose {period.mw} MW"
    )


def _before_cut(flow: Flow, claim: Claim) -> Matrix:
    """The rights that this cut applied to."""
    positions = flow.positions
    claims = [other for other in positions.claims if not other.returned]
    at = next(index for index, other in enumerate(claims) if other is claim)
    if claim.cut in flow.rights.unoffered:
        return claims[-1].mw + sum(other.mw for other in claims[at:-1])
    if claim.cut and claim.cut.stage == AFTER_FIRMNESS:
        return positions.nominated + sum(c.mw for c in claims[at:] if c.cut and c.cut.stage == AFTER_FIRMNESS)
    return positions.held - sum(other.mw for other in claims[:at])


def _price(cents: Fraction) -> str:
    return figure(cents / 100, 4, 2)


def _price_steps(periods: Sequence[Period], article: str) -> Iterator[Step]:
    for rung, name in RUNG_NAMES.items():
        if own := [period for period in periods if period.rung == rung]:
            dearest = max(own, key=lambda period: period.price)
            label = f"The {name} at {moment(dearest.start)}" + (", its highest" if len(own) > 1 else "")
            yield Step(label, _price_formula(dearest), f"{_price(dearest.price)} EUR/MWh", article)
            total = sum(period.cents for period in own)
            yield Step(f"All hours at the {name}", _sum_formula(own, Fraction(total)), exact_eur(total))


def _price_formula(period: Period) -> str:
    market, direction, claim = period.flow.market, period.flow.direction, period.claim
    if period.rung == Rung.SPREAD:
        cheap, dear = (
            figure(zone_price(side, period.offset) or 0, 6, 2) for side in (market.origin, market.destination)
        )
        loss = f" × (1 − {market.terms.loss_percent}%)" if market.terms.loss_percent != "0" else ""
        cheap = f"({cheap})" if cheap.startswith("−") else cheap
        return f"max(0, {dear} in {direction.to_zone}{loss} − {cheap} in {direction.from_zone})"
    above = [RUNG_NAMES[rung] for rung in market.terms.ladder(claim.reason) if rung < period.rung]
    what = "the result of the daily auction" if period.rung == Rung.DAILY else "the auction prices, weighted by MW held"
    return what + (f", as there was no {' and no '.join(above)}" if above else "")


def _sum_formula(periods: Sequence[Period], total: Fraction) -> str:
    """Written out where few terms make it up."""
    quarters: dict[tuple[int, Fraction], int] = defaultdict(int)
    for period in periods:
        quarters[period.mw, period.price] += period.end - period.start
    terms = [(mw, Fraction(count, 4), price) for (mw, price), count in quarters.items()]
    if len(terms) <= MOST_TERMS:
        return " + ".join(f"{mw:,} MW × {figure(hours)} h × {_price(price)}" for mw, hours, price in terms)
    energy = sum(mw * hours for mw, hours, _ in terms)
    return (
        f"Σ MW × h × price over {len(periods):,} periods: {figure(energy)} MWh at {_price(total / energy)} on average"
    )
