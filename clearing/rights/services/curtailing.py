"""The effect of a curtailment, and telling its holders (HAR 57(2))."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from django.db.models import Exists, OuterRef, QuerySet

from clearing.auctions.models import Allocation
from clearing.rights.models import Curtailment, Transfer
from clearing.rights.services import letters
from clearing.rights.services.reading import read_rights
from sap.core.errors import Refusal
from sap.database.locking import writing
from sap.registry.models import Participant, Party, Tso

if TYPE_CHECKING:
    from clearing.rights.rules.losses import Loss

# An emergency is often reported once it is over. What ended longer ago is history, and nobody is mailed.
NEWS_FOR = timedelta(days=7)


def is_news(end: datetime, now: datetime) -> bool:
    return end > now - NEWS_FOR


def curtailments_concerning(party: Party) -> QuerySet[Curtailment]:
    """Those on a TSO's borders, or on a direction on which a participant has rights for that time."""
    if isinstance(party, Tso):
        return Curtailment.objects.filter(border__in=party.shares.values("border"))
    here = {"border": OuterRef("border"), "from_zone": OuterRef("from_zone")}
    days = {"auction__first_day__lte": OuterRef("end__date"), "auction__last_day__gte": OuterRef("start__date")}
    won = Allocation.objects.filter(participant=party.code, **here, **days)
    taken = Transfer.objects.filter(transferee=party.code, start__lt=OuterRef("end"), end__gt=OuterRef("start"), **here)
    return Curtailment.objects.filter(Exists(won) | Exists(taken))


def losses_under(curtailment: Curtailment) -> list["Loss"]:
    """As the holdings now stand. Raises Refusal if it follows nominations that are not covered."""
    from clearing.rights.rules.losses import losses  # brings in numpy

    rights = read_rights(curtailment.hours, [curtailment.border_id])[curtailment.direction]
    return losses(curtailment.direction, rights, curtailment.code, curtailment.hours)


def losses_seen_by(party: Party | None, curtailment: Curtailment) -> list["Loss"]:
    """A participant sees its own, a TSO the sum over all holders, and the office everything."""
    from clearing.rights.rules.losses import summed  # brings in numpy

    try:
        losses = losses_under(curtailment)
    except Refusal:
        if party is None:
            raise
        # The cause names another participant's rights.
        raise Refusal("The effect cannot be worked out until the operator has corrected an input.") from None
    if isinstance(party, Tso):
        return summed(losses)
    return [loss for loss in losses if party is None or loss.participant == party.code]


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
