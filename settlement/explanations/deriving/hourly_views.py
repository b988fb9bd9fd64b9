"""Paid periods as tables and charts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from clearing.rights.rules.positions import Matrix
from sap.core.market_time import QUARTERS_PER_HOUR, day_hours, market_day, quarter_start, stamp
from sap.core.money import Exact
from sap.documents.explaining import Chart
from sap.documents.spreadsheets import Cell, Column, Table, decimal, money
from settlement.compensation.rules.ladder import Rung
from settlement.explanations.deriving.derivation import AMOUNT
from settlement.explanations.deriving.origins import joined, moment
from settlement.explanations.deriving.periods import Flow, Period, by_flow
from settlement.prices.rules import NO_PRICE, PRICE_PLACES, quarters_of

QUARTERS_OF_A_WEEK = 7 * 24 * QUARTERS_PER_HOUR
RUNG_NAMES = {Rung.SPREAD: "day-ahead spread", Rung.DAILY: "daily auction price", Rung.INITIAL: "initial price"}


@lru_cache(maxsize=8192)
def _stamp(quarter: int) -> str:
    return stamp(quarter_start(quarter))


def in_euros(cents: Exact) -> Decimal:
    return decimal(cents, 4).scaleb(-2)


def zone_price(prices: Matrix, index: int) -> Decimal | None:
    units = int(prices[index])
    return Decimal(units).scaleb(-PRICE_PLACES) if units > NO_PRICE else None


def hours_table(periods: Sequence[Period], title: str = "Hours") -> Table:
    columns = [Column("Start"), Column("Direction"), Column("Hours", 2), Column("MW", 0), Column("Price (EUR/MWh)", 4)]
    columns += [AMOUNT, Column("Paid at"), Column("From-zone price", 2), Column("To-zone price", 2)]
    columns += [Column("Curtailment"), Column("Source of the price")]
    return Table(title, columns, [_hour_row(p) for p in periods], "Amount = hours × MW × price, before rounding.")


def _hour_row(period: Period) -> list[Cell]:
    market, cut = period.flow.market, period.claim.cut
    sides = [zone_price(side, period.offset) for side in (market.origin, market.destination)]
    return [
        _stamp(period.start),
        str(period.flow.direction),
        Decimal(period.end - period.start) / QUARTERS_PER_HOUR,
        period.mw,
        in_euros(period.price),
        in_euros(period.cents),
        RUNG_NAMES[period.rung],
        *sides,
        cut.code if cut else "",
        "; ".join(dict.fromkeys(period.origins)),
    ]


def changes_table(before: Sequence[Period], now: Sequence[Period], earlier: str) -> Table:
    """The hours in which two versions of a month differ."""
    sums: dict[tuple[int, str], list[Fraction]] = defaultdict(lambda: [Fraction(0)] * 4)
    origins: dict[tuple[int, str], list[str]] = defaultdict(list)
    for side, periods in enumerate((before, now)):
        for period in periods:
            key = (period.start - period.start % QUARTERS_PER_HOUR, str(period.flow.direction))
            sums[key][side] += period.mw * period.hours
            sums[key][2 + side] += period.cents
            origins[key] += period.origins if side else []
    rows: list[list[Cell]] = [
        [
            _stamp(key[0]),
            key[1],
            decimal(mw),
            decimal(new_mw),
            *map(in_euros, (old, new, new - old)),
            joined(origins[key]),
        ]
        for key, (mw, new_mw, old, new) in sorted(sums.items())
        if (mw, old) != (new_mw, new)
    ]
    columns = [Column("Hour"), Column("Direction"), Column("MW before", 0), Column("MW now", 0)]
    columns += [*map(money, ("Earned before", "Earned now", "Change")), Column("Source of the price now")]
    return Table("What changed", columns, rows, f"The hours that differ from {earlier}.")


def charts(periods: Sequence[Period], participant: str | None) -> Iterator[Chart]:
    for flow, own in by_flow(periods).items():
        yield from _flow_charts(flow, own, participant)
    by_day: dict[date, Fraction] = defaultdict(Fraction)
    for period in periods:
        by_day[_day(period)] += period.cents
    if len(by_day) > 1:
        days = [min(by_day).replace(day=day) for day in range(min(by_day).day, max(by_day).day + 1)]
        earned = [decimal(by_day[day] / 100, 2) for day in days]
        yield Chart("Amount by day", "EUR", [f"{day.day} {day:%b}" for day in days], {"Amount": earned}, bars=True)


def _day(period: Period) -> date:
    return market_day(quarter_start(period.start))


def _flow_charts(flow: Flow, periods: Sequence[Period], participant: str | None) -> Iterator[Chart]:
    """Over the days that are paid for, and by the hour unless a price changes within one."""
    window, first = quarters_of(day_hours(_day(periods[0]), _day(periods[-1]))), flow.quarters.start
    hourly = all(period.end - period.start == QUARTERS_PER_HOUR for period in periods)
    slots = window[:: QUARTERS_PER_HOUR if hourly else 1]
    labels, direction = [moment(quarter) for quarter in slots], flow.direction
    if len(window) > QUARTERS_OF_A_WEEK:
        labels = [label.rpartition(" ")[0] for label in labels]  # the day is enough
    mw: dict[int, int] = defaultdict(int)
    price = {}
    for period in periods:
        for quarter in range(period.start, period.end, slots.step):
            mw[quarter], price[quarter] = mw[quarter] + period.mw, in_euros(period.price)
    if any(period.rung == Rung.SPREAD for period in periods):
        sides = {direction.from_zone: flow.market.origin, direction.to_zone: flow.market.destination}
        series = {zone: [zone_price(prices, quarter - first) for quarter in slots] for zone, prices in sides.items()}
        yield Chart(f"Day-ahead prices, {direction}", "EUR/MWh", labels, series)
    yield Chart(f"Price paid, {direction}", "EUR/MWh", labels, {"Price": [price.get(quarter) for quarter in slots]})
    held = flow.mw(flow.positions.held, participant)
    rights = {"Held": [held[flow.columns[quarter - first]] for quarter in slots], "Paid for": [mw[q] for q in slots]}
    yield Chart(f"Rights, {direction}", "MW", labels, rights)
