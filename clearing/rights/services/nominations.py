"""Nominations that participants send themselves (HAR 46)."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import Q

from clearing.rights.rules.deadlines import nomination_deadline
from clearing.rights.services.holdings import uncovered_nomination
from clearing.rights.services.reading import read_rights
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import hour_of, market_day, stamp
from sap.database.locking import writing
from sap.files.loader import load_rows
from sap.registry.models import Participant

Nominated = tuple[Direction, datetime, datetime, int]  # start, end and MW


def _displaced(participant: Participant, periods: Sequence[Nominated]) -> list[Nominated]:
    """A row with the start of a stored one replaces it whole. These are its other hours, which must stay."""
    stored = list(participant.nominations.filter(end__gt=min(start for _, start, _, _ in periods)))
    starts, kept = {period[:2] for period in periods}, list[Nominated]()
    while hit := next((row for row in stored if (row.direction, row.stated_period[0]) in starts), None):
        stored.remove(hit)
        start = hit.start
        covers = sorted(period[1:3] for period in periods if period[0] == hit.direction and period[1] < hit.end)
        for first, last in (*covers, (hit.end, hit.end)):
            if start < first:
                kept.append((hit.direction, start, first, hit.mw))
                starts.add((hit.direction, start))
            start = max(start, last)
    return kept


@writing()
def submit_nominations(
    participant: Participant, periods: Sequence[Nominated], *, user: Any, now: datetime, source: str = "the API"
) -> None:
    """Each period replaces what was nominated for it. All or nothing."""
    if not periods:
        raise Refusal("Nothing is nominated.", "Give one or more periods.")
    barring = participant.restrictions.filter(Q(end=None) | Q(end__gt=now), start__lte=now, keeps_remuneration=False)
    if barring.exists():
        raise Refusal(f"{participant} may not use its rights (HAR 71(3)).", "It can once they are paid or secured.")
    rows = [
        {
            "participant": participant,
            "from": zone,
            "to": to_zone,
            "border": border,
            "start": start,
            "end": end,
            "mw": mw,
        }
        for (zone, to_zone, border), start, end, mw in (*periods, *_displaced(participant, periods))
    ]
    load_rows({"nominations": rows}, source=source, user=user, now=now)
    first_day = market_day(min(start for _, start, _, _ in periods))
    if now > (deadline := nomination_deadline(first_day)):
        cause = f"Nominations for {first_day} closed at {stamp(deadline)}."
        raise Refusal(Problem(cause, "A later change must come from the TSOs.", column="start"))
    for direction in sorted({period[0] for period in periods}):
        edges = [hour_of(edge) for period in periods if period[0] == direction for edge in period[1:3]]
        hours = range(min(edges), max(edges))
        rights = read_rights(hours, [direction.border])[direction]
        if problem := uncovered_nomination(participant.code, direction, rights, hours):
            raise Refusal(problem)
