"""Instalments and returns. A closed auction's inputs and results cannot change, so they are read as they stand."""

from collections.abc import Iterator, Sequence
from typing import Any

from clearing.auctions.models import Allocation, Auction, Award, Bid, Offer, Reduction
from clearing.auctions.rules import instalments
from sap.core.direction import Direction
from sap.core.market_time import hour_of, hour_start, parse_month, stamp
from sap.core.money import euros, round_ratio
from sap.documents.explaining import Chart, Input
from sap.documents.spreadsheets import Column, Table
from sap.documents.wording import amount, long_day, short_month
from sap.documents.workings import recall
from sap.registry.models import DIRECTION
from settlement.explanations.deriving.derivation import AMOUNT, MOST_TERMS, Derivation, added, eur
from settlement.explanations.deriving.origins import hours_between
from settlement.income.services.long_term import ReturnPaid
from settlement.invoicing.printing.lines import Line

PRICED = (Column("Hours", 0), Column("MW", 0), Column("Price (EUR/MWh)", 2), AMOUNT)


def _on(direction: Direction) -> dict[str, str]:
    return dict(zip(DIRECTION, direction, strict=True))


def own_bids(auction: Auction, direction: Direction, participant: str) -> Sequence[Bid | Award]:
    rows = (Award if auction.method == Auction.Method.EXTERNAL else Bid).objects
    own = rows.filter(auction=auction, participant=participant, **_on(direction))
    return list(own.select_related("source").order_by("-price"))


def derive_instalment(line: Line, participant: str) -> Derivation:
    direction, auction = (
        Direction(line["from_zone"], line["to_zone"], line["border"]),
        Auction.objects.get(pk=line["auction"]),
    )
    won = Allocation.objects.get(auction=auction, participant=participant, **_on(direction))
    rows = [
        (
            stamp(hour_start(start)),
            stamp(hour_start(end)),
            end - start,
            mw,
            euros(won.price),
            euros(won.price * mw * (end - start)),
        )
        for start, end, mw in won.bands
    ]
    summary = (
        "Every MW won costs the auction's marginal price in every hour of the product, reduction periods allowed for. "
        "The amount is paid in equal monthly instalments, whatever becomes of the rights."
    )
    derivation = Derivation(summary, "HAR 63", Table("Product", [Column("Start"), Column("End"), *PRICED], rows))
    derivation.note("Rights won", f"in {auction.code}, on {direction}", f"{won.mw:,} MW", "HAR 35")
    derivation.note("Over the product", _energy_formula(won.bands), f"{won.mwh:,} MWh", "HAR 63(1)")
    derivation.arrive("Amount due", f"{won.mwh:,} MWh × {amount(won.price)} EUR/MWh", won.mwh * won.price, "HAR 63(1)")
    _take_instalment(derivation, auction, line)
    if line["workings"]:
        _after_termination(derivation, recall(line["workings"]))
    if derivation.cents and not line["total"] and auction.status == Auction.Status.CANCELLED:
        derivation.arrive("The auction is cancelled", "nothing is due for it", 0, "HAR 52")
    derivation.inputs += _auction_inputs(auction, direction, participant)
    return derivation


def _energy_formula(bands: Sequence[Sequence[int]]) -> str:
    hours: dict[int, int] = {}
    for start, end, mw in bands:
        hours[mw] = hours.get(mw, 0) + end - start
    if len(hours) > MOST_TERMS:
        return f"Σ MW × hours over {len(bands)} periods"
    return " + ".join(f"{mw:,} MW × {count:,} h" for mw, count in hours.items())


def _take_instalment(derivation: Derivation, auction: Auction, line: Line) -> None:
    due, month = derivation.cents, parse_month(line["delivery_month"])
    parts = instalments(due, auction.product)
    if len(parts) == 1:
        return
    count, each = list(parts).index(month) + 1, due // len(parts)
    formula = f"{amount(due)} ÷ {len(parts)}, rounded down"
    if count == len(parts):
        formula = f"{amount(due)} − {count - 1} × {amount(each)}; the last takes the rest"
    derivation.arrive(
        f"Instalment {count} of {len(parts)}", formula, parts[month], "HAR 63(4)", row="Less the other instalments"
    )
    series = {
        "This instalment": [euros(cents) if other == month else None for other, cents in parts.items()],
        "The others": [None if other == month else euros(cents) for other, cents in parts.items()],
    }
    derivation.charts.append(Chart("Instalments", "EUR", list(map(short_month, parts)), series, bars=True))


def _after_termination(derivation: Derivation, lapse: dict[str, Any]) -> None:
    used, hours = lapse["hours_used"], lapse["hours"]
    formula = f"{amount(derivation.cents)} × {used:,} h before {lapse['terminated']} ÷ {hours:,} h, rounded"
    left = round_ratio(derivation.cents * used, hours)
    derivation.arrive("Up to the termination", formula, left, "HAR 72(3), 73(5)", row="Less what has lapsed")


def _auction_inputs(auction: Auction, direction: Direction, participant: str) -> Iterator[Input]:
    yield Input(
        f"Auction {auction.code}", f"{long_day(auction.first_day)} to {long_day(auction.last_day)}", auction.origin
    )
    for offer in Offer.objects.filter(auction=auction, **_on(direction)).exclude(mw=None):
        yield Input("Offered", f"{offer.mw:,} MW", offer.origin)
    for cut in Reduction.objects.filter(auction=auction, **_on(direction)).select_related("source").order_by("start"):
        yield Input(
            "Reduction period", f"{cut.mw:,} MW, {hours_between(hour_of(cut.start), hour_of(cut.end))}", cut.origin
        )
    for bid in own_bids(auction, direction, participant):
        name = "Your bid" if isinstance(bid, Bid) else "Your award"
        yield Input(name, f"{bid.mw:,} MW at {amount(bid.price)} EUR/MWh", bid.origin)


def returns_in(workings: dict[str, Any]) -> list[ReturnPaid]:
    return [ReturnPaid(*row) for row in workings["returned"]]


def derive_return(line: Line, participant: str, workings: dict[str, Any]) -> Derivation:
    key = (participant, line["auction"], line["from_zone"], line["to_zone"])
    own = [paid for paid in returns_in(workings) if paid[:4] == key]
    rows = [(paid.auction, paid.hours, paid.mw, euros(paid.price), euros(paid.amount)) for paid in own]
    summary = (
        "Returned rights earn the marginal price of the auction that they were returned to, for every hour of the "
        "month, whether or not those very MW were sold again."
    )
    derivation = Derivation(summary, "HAR 40", Table("Returns", [Column("Rights from"), *PRICED], rows))
    for paid in own:
        formula = f"{paid.mw:,} MW × {paid.hours:,} h × {amount(paid.price)} EUR/MWh in {paid.to_auction}"
        derivation.note(f"Returned from {paid.auction}", formula, eur(paid.amount), "HAR 40")
        derivation.inputs.append(
            Input("Return", f"{paid.mw:,} MW from {paid.auction} to {paid.to_auction}", paid.origin)
        )
    formula = added(paid.amount for paid in own) if own else "the return no longer stands"
    derivation.arrive("Remuneration", formula, sum(paid.amount for paid in own))
    return derivation
