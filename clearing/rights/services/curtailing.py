"""The effect of a curtailment, and telling its holders (HAR 57(2))."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from clearing.rights.models import Curtailment
from clearing.rights.services import letters
from clearing.rights.services.reading import read_rights
from sap.database.locking import writing
from sap.registry.models import Participant

if TYPE_CHECKING:
    from clearing.rights.rules.losses import Loss

# An emergency is often reported once it is over. What ended longer ago is history, and nobody is mailed.
NEWS_FOR = timedelta(days=7)


def is_news(end: datetime, now: datetime) -> bool:
    return end > now - NEWS_FOR


def losses_under(curtailment: Curtailment) -> list["Loss"]:
    """As the holdings now stand. Raises Refusal if it follows nominations that are not covered."""
    from clearing.rights.rules.losses import losses  # brings in numpy

    rights = read_rights(curtailment.hours, [curtailment.border_id])[curtailment.direction]
    return losses(curtailment.direction, rights, curtailment.code, curtailment.hours)


@writing()
def notify_holders(curtailment: Curtailment) -> set[str]:
    """Gives those who lose something. Nobody is told the same thing twice."""
    by_holder = defaultdict(list)
    for loss in losses_under(curtailment):
        by_holder[loss.participant].append(loss)
    load = curtailment.source.load_id if curtailment.source else 0
    for holder in Participant.objects.filter(code__in=by_holder):
        letters.curtailed(holder, curtailment, by_holder[holder.code], load=load)
    return set(by_holder)


def lift_for_others(code: str, still_curtailed: set[str], load: int) -> None:
    """After a change or withdrawal: those who were told of the curtailment, and now lose nothing."""
    for holder in letters.told_of(code).exclude(code__in=still_curtailed):
        letters.no_longer_curtailed(holder, code, load=load)
