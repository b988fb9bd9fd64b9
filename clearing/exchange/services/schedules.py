"""A schedule document replaces its participant's nominations in the hours and directions that it covers."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from itertools import groupby

from clearing.exchange.cim.codes import Reason
from clearing.exchange.cim.inbound import SentNomination, nominations_in
from clearing.exchange.services.delivery import Delivery
from clearing.exchange.services.parties import Areas
from clearing.exchange.services.publishing import nominable
from clearing.rights.models import Nomination
from sap.core.direction import Direction
from sap.core.market_time import MARKET_ZONE, ONE_DAY, hour_of, hour_start, market_day, stamp

GATE_CLOSURE = time(8, 30)  # on the day before delivery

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
    if not delivery.by_staff:
        _check_gate_and_rights(sent, delivery)
    delivery.load("nominations", [row for direction, mw in sent.items() for row in _rows(direction, mw, delivery)])
    totals = ", ".join(f"{sum(mw.values()):,} MWh on {direction}" for direction, mw in sent.items())
    return f"Nominated {totals}, in place of any earlier nominations for these hours."


def _hourly(nominations: list[SentNomination]) -> Hourly:
    hourly: Hourly = defaultdict(dict)
    for direction, hours, mw in nominations:
        hourly[direction].update(dict.fromkeys(hours, mw))
    return hourly


def _check_gate_and_rights(sent: Hourly, delivery: Delivery) -> None:
    """What is not nominated is paid for, so a holder cannot decide once day-ahead prices are known."""
    hours = range(min(map(min, sent.values())), max(map(max, sent.values())) + 1)
    day = market_day(hour_start(hours.start))
    if delivery.now > (closure := datetime.combine(day - ONE_DAY, GATE_CLOSURE, MARKET_ZONE)):
        cause = f"Nominations for {day} closed at {stamp(closure)}."
        raise delivery.rejection(cause, "Ask the TSO to send a correction.", code=Reason.GATE_CLOSED)
    rights = nominable(hours, {direction.border for direction in sent})
    for direction, nominated in sent.items():
        held = rights.get(delivery.participant.code, {}).get(direction, [0] * len(hours))
        for hour, mw in nominated.items():
            if mw > (most := held[hour - hours.start]):
                cause = f"{mw} MW are nominated on {direction} at {stamp(hour_start(hour))}, but {most} are held."
                raise delivery.rejection(
                    cause, "Keep within the rights document (HAR 46(5)).", code=Reason.OVER_CAPACITY
                )


def _rows(direction: Direction, sent: dict[int, int], delivery: Delivery) -> Iterator[dict[str, object]]:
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
    where = {"participant": delivery.participant, **dict(zip(("from", "to", "border"), direction, strict=True))}
    hourly = sorted((kept | sent).items())
    for (mw, _), run in groupby(enumerate(hourly), key=lambda entry: (entry[1][1], entry[1][0] - entry[0])):
        hours = [hour for _, (hour, _) in run]
        yield {**where, "start": hour_start(hours[0]), "end": hour_start(hours[-1] + 1), "mw": mw}
