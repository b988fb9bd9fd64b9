"""A schedule document replaces its participant's nominations in the hours and directions that it covers."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from clearing.exchange.cim.codes import Reason
from clearing.exchange.cim.inbound import SentNomination, nominations_in
from clearing.exchange.services.delivery import Delivery, rejecting
from clearing.exchange.services.parties import Areas
from clearing.rights.models import Nomination
from clearing.rights.rules.deadlines import nomination_deadline
from clearing.rights.services.nominations import Nominated, submit_nominations
from sap.core.direction import Direction
from sap.core.market_time import hour_of, hour_start, market_day, stamp

Hourly = dict[Direction, dict[int, int]]


def take_schedule(delivery: Delivery) -> str:
    locate = Areas().direction
    sent = _hourly(nominations_in(delivery.document, delivery.file, locate))
    earlier = {} if delivery.earlier is None else _hourly(nominations_in(delivery.earlier, delivery.file, locate))
    for direction, mw in earlier.items():
        if missing := mw.keys() - sent.get(direction, {}).keys():
            cause = (
                f"The last revision covered {direction} at {stamp(hour_start(min(missing)))}, and this one does not."
            )
            raise delivery.rejection(cause, "Repeat every series; 0 MW cancels one.", code=Reason.SERIES_MISSING)
    periods = [period for direction, mw in sent.items() for period in _periods(direction, mw, delivery)]
    if delivery.by_staff:
        names = ("participant", "from", "to", "border", "start", "end", "mw")
        rows = ((delivery.participant, *direction, *rest) for direction, *rest in periods)
        delivery.load("nominations", [dict(zip(names, row, strict=True)) for row in rows])
    else:
        in_time = delivery.now <= nomination_deadline(market_day(min(start for _, start, _, _ in periods)))
        with rejecting(Reason.AGAINST_MARKET_RULES if in_time else Reason.GATE_CLOSED):
            submit_nominations(
                delivery.participant, periods, user=delivery.user, now=delivery.now, source=delivery.file
            )
    totals = ", ".join(f"{sum(mw.values()):,} MWh on {direction}" for direction, mw in sent.items())
    return f"Nominated {totals}, in place of any earlier nominations for these hours."


def _hourly(nominations: list[SentNomination]) -> Hourly:
    hourly: Hourly = defaultdict(dict)
    for direction, hours, mw in nominations:
        hourly[direction].update(dict.fromkeys(hours, mw))
    return hourly


def _periods(direction: Direction, sent: dict[int, int], delivery: Delivery) -> Iterator[Nominated]:
    # A row replaces the whole of one with the same start, so that one's other hours are stated again.
    stored = Nomination.objects.filter(
        participant=delivery.participant, from_zone=direction.from_zone, border=direction.border
    )
    kept = {
        hour: old.mw
        for old in stored.filter(end__gt=hour_start(min(sent)))
        if hour_of(old.stated_start or old.start) in sent
        for hour in range(hour_of(old.start), hour_of(old.end))
    }
    hourly = sorted((kept | sent).items())
    for (mw, _), run in groupby(enumerate(hourly), key=lambda entry: (entry[1][1], entry[1][0] - entry[0])):
        hours = [hour for _, (hour, _) in run]
        yield direction, hour_start(hours[0]), hour_start(hours[-1] + 1), mw
