"""The notice board (HAR 44)."""

from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet

from clearing.rights.models import Notice
from clearing.rights.services import letters
from clearing.rights.services.holdings import refuse_if_restricted
from sap.core.errors import Problem, Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing

MOST_NOTICES = 50  # of one participant, so that nobody crowds the others out


def board(today: date) -> QuerySet[Notice]:
    return Notice.objects.filter(removed_at=None, last_day__gte=today).select_related("participant")


@writing()
def post_notice(notice: Notice, *, user: Any, now: datetime) -> Notice:
    refuse_if_restricted(notice.participant_id, now)
    if notice.last_day < max(notice.first_day, market_day(now)):
        raise Refusal(Problem("The period is over, or ends before it begins.", "Give a later day.", column="last_day"))
    if notice.price is not None and notice.price < 0:
        raise Refusal(Problem("The price is negative.", "Give 0 or more, or none.", column="price"))
    if board(market_day(now)).filter(participant=notice.participant_id).count() >= MOST_NOTICES:
        raise Refusal(f"You already have {MOST_NOTICES} notices on the board.", "Take one down first.")
    notice.posted_at, notice.posted_by = now, user
    notice.save()
    return notice


@writing()
def remove_notice(notice_id: int, *, user: Any, now: datetime, reason: str = "") -> Notice:
    """The platform gives a reason, which the author is told (HAR 44(4)); the author needs none."""
    notice = Notice.objects.get(pk=notice_id)
    if notice.removed_at:
        raise Refusal(f"{notice} is no longer on the board.")
    notice.removed_at, notice.removed_by, notice.removal_reason = now, user, reason
    notice.save()
    if reason:
        letters.notice_removed(notice)
    return notice
