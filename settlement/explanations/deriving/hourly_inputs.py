"""The files and rows behind paid periods. Only the holder's own rights are named."""

from collections.abc import Iterator, Sequence

from clearing.auctions.models import Auction
from clearing.rights.rules.facts import Lot
from sap.core.direction import Direction
from sap.documents.explaining import Input
from sap.documents.wording import amount, figure
from settlement.compensation.rules.ladder import Rung
from settlement.explanations.deriving.auctions import own_bids
from settlement.explanations.deriving.origins import hours_between, joined
from settlement.explanations.deriving.periods import Delivery, Flow, Period, by_flow

MOST_LISTED = 8  # more rows of one table are given as one range
USES = {
    "nominations": "Nomination",
    "curtailed_nominations": "Nomination as curtailed by the TSO",
    "reserved": "Reserved for balancing",
}


def inputs_of(delivery: Delivery, periods: Sequence[Period], participant: str | None) -> Iterator[Input]:
    terms = delivery.terms
    loss = f", loss {terms.loss_percent}%" if terms.loss_percent != "0" else ""
    yield Input("Border", f"{terms.right}, {terms.day_ahead} day-ahead allocation{loss}", delivery.origin)
    for flow, own in by_flow(periods).items():
        yield from _prices(flow, own)
        for cut in flow.rights.curtailments + flow.rights.unoffered:
            name = f"Curtailment {cut.code}" if cut.code else "Not offered day-ahead"
            cause = f"{cut.reason}, {cut.stage}".replace("_", " ")
            value = f"{flow.direction} to {cut.remaining_mw} MW, {hours_between(cut.start, cut.end)}; {cause}"
            if any(period.claim.cut in (None, cut) for period in own):
                yield Input(name, value, cut.origin)
        if participant:
            yield from (_lot(lot, flow.direction) for lot in flow.rights.lots if lot.participant == participant)
            yield from _uses(flow, participant)


def _prices(flow: Flow, periods: Sequence[Period]) -> Iterator[Input]:
    series = (
        ("origin", f"Day-ahead prices of {flow.direction.from_zone}", Rung.SPREAD),
        ("destination", f"Day-ahead prices of {flow.direction.to_zone}", Rung.SPREAD),
        ("daily", f"Daily auction prices of {flow.direction}", Rung.DAILY),
    )
    for name, title, rung in series:
        if used := [period for period in periods if period.rung == rung]:
            hours = figure(sum(hours for _, hours in {(period.start, period.hours) for period in used}))
            yield Input(title, f"{hours} hours", joined(flow.origins[name][period.offset] for period in used))


def _lot(lot: Lot, direction: Direction) -> Input:
    value = f"{figure(lot.mw)} MW of {direction} bought at {amount(lot.price)}, {hours_between(lot.start, lot.end)}"
    origin = lot.origin or joined(
        bid.origin for bid in own_bids(Auction.objects.get(pk=lot.auction), direction, lot.participant)
    )
    return Input(f"{lot.event.capitalize()}, {lot.auction}", value, origin)


def _uses(flow: Flow, participant: str) -> Iterator[Input]:
    for name, title in USES.items():
        own = [use for use in getattr(flow.rights, name) if use.participant == participant]
        if len(own) > MOST_LISTED:
            yield Input(title, f"{len(own)} periods on {flow.direction}", joined(use.origin for use in own))
        else:
            yield from (Input(title, f"{u.mw} MW, {hours_between(u.start, u.end)}", u.origin) for u in own)
    for use in flow.rights.suspended:
        if use.participant == participant:
            yield Input("Suspension (HAR 71)", f"No remuneration, {hours_between(use.start, use.end)}", use.origin)
