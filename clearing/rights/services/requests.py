"""A TSO requests a curtailment; the operator sees its effect, and applies or rejects it (HAR 57)."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any

from django.db import transaction
from django.db.models import QuerySet

from clearing.rights.models import Curtailment, CurtailmentRequest, Nomination, Return, TransferRequest
from clearing.rights.rules.deadlines import firmness_deadline
from clearing.rights.services import letters
from clearing.rights.services.curtailing import losses_under
from clearing.rights.services.holdings import pending_transfers, uncovered_nomination
from clearing.rights.services.reading import read_rights, standing_returns
from sap.core.errors import Refusal
from sap.core.market_time import market_day, stamp
from sap.database.locking import writing
from sap.files.loader import load_rows
from sap.registry.models import Border, BorderShare

if TYPE_CHECKING:
    from clearing.rights.rules.losses import Loss

Status = CurtailmentRequest.Status


@dataclass(frozen=True)
class Effect:
    losses: list["Loss"]
    returns: list[Return]  # that lapse
    transfers: list[TransferRequest]  # that lapse
    warning: str


def _load(request: CurtailmentRequest, user: Any, now: datetime, applied: Curtailment | None = None) -> Curtailment:
    """Of a curtailment that is already applied, and may have been corrected since, only the description changes."""
    terms = applied or request
    row = {
        "curtailment": request.code,
        **dict(zip(("from", "to", "border"), terms.direction, strict=True)),
        **{name: getattr(terms, name) for name in ("start", "end", "remaining_mw", "reason", "stage")},
        "invoked_by": applied.invoked_by_id if applied else request.tso_id,
        "notified": applied.notified if applied else now.replace(microsecond=0),
        "description": request.description,
    }
    load_rows({"curtailments": [row]}, source=f"request {request}", user=user, now=now)
    return Curtailment.objects.get(code=request.code)


@contextmanager
def _rehearsal() -> Iterator[None]:
    """What is done inside is rolled back, mail included. A preview so cannot differ from the real thing."""
    with writing():
        yield
        transaction.set_rollback(True)


@writing()
def request_curtailment(request: CurtailmentRequest, *, user: Any, now: datetime) -> CurtailmentRequest:
    """Refused at once for anything that would be refused in a file."""
    request.sent_at, request.sent_by = now, user
    request.save()
    try:
        with _rehearsal():
            _load(request, user, now)
    except Refusal as refusal:
        raise Refusal(replace(problem, file="") for problem in refusal.problems) from None
    return request


def borders_of_tso(tso: str) -> QuerySet[Border]:
    """Those in whose sharing key it has, or has had, a part."""
    return Border.objects.filter(code__in=BorderShare.objects.filter(tso=tso).values("border"))


def _pending(request_id: int) -> CurtailmentRequest:
    request = CurtailmentRequest.objects.get(pk=request_id)
    if request.status != Status.PENDING:
        raise Refusal(f"{request} is already {request.status}.")
    return request


def _apply(request: CurtailmentRequest, user: Any, now: datetime) -> Effect:
    if Curtailment.objects.filter(code=request.code).exists():
        raise Refusal(f"A loaded curtailment already has the code {request}.", "Have the TSO request it anew.")
    returns, transfers = list(standing_returns().filter(border=request.border_id)), list(pending_transfers(now))
    curtailment = _load(request, user, now)
    _refuse_if_nominated(curtailment)
    standing, pending = set(standing_returns().filter(border=request.border_id)), set(pending_transfers(now))
    return Effect(
        losses_under(curtailment),
        [row for row in returns if row not in standing],
        [row for row in transfers if row not in pending],
        _stage_warning(request),
    )


def _refuse_if_nominated(curtailment: Curtailment) -> None:
    """A nomination above what is left would stop the market's run."""
    direction, hours = curtailment.direction, curtailment.hours
    period = {"start__lt": curtailment.end, "end__gt": curtailment.start}
    if Nomination.objects.filter(border=direction.border, **period).exists():
        rights = read_rights(hours, [direction.border])[direction]
        nominators = sorted({use.participant for use in rights.nominations})
        if found := [p for code in nominators if (p := uncovered_nomination(code, direction, rights, hours))]:
            remedy = "Have the nomination lowered, or the curtailment requested for after nomination."
            raise Refusal(replace(problem, remedy=remedy, column="") for problem in found)


def _stage_warning(request: CurtailmentRequest) -> str:
    deadline = firmness_deadline(market_day(request.start))
    if (request.stage == Curtailment.Stage.AFTER_FIRMNESS) == (request.sent_at >= deadline):
        return ""
    side = "after" if request.sent_at >= deadline else "before"
    return (
        f"The stage does not fit the time: it was requested {side} the firmness deadline, {stamp(deadline)} (HAR 58)."
    )


def preview(request_id: int, *, now: datetime) -> Effect:
    """What applying it now would do."""
    with _rehearsal():
        return _apply(_pending(request_id), None, now)


def _decide(request: CurtailmentRequest, status: str, user: Any, now: datetime, answer: str = "") -> CurtailmentRequest:
    request.status, request.decided_by, request.decided_at, request.answer = status, user, now, answer
    request.save()
    letters.request_decided(request)
    return request


@writing()
def apply_request(request_id: int, *, user: Any, now: datetime) -> CurtailmentRequest:
    request = _pending(request_id)
    _apply(request, user, now)
    return _decide(request, Status.APPLIED, user, now)


@writing()
def reject_request(request_id: int, reason: str, *, user: Any, now: datetime) -> CurtailmentRequest:
    return _decide(_pending(request_id), Status.REJECTED, user, now, reason)


@writing()
def withdraw_request(request_id: int, *, user: Any, now: datetime) -> CurtailmentRequest:
    return _decide(_pending(request_id), Status.WITHDRAWN, user, now)


@writing()
def describe_event(request_id: int, details: dict[str, str], *, user: Any, now: datetime) -> CurtailmentRequest:
    """Completes the triggering event. If the curtailment is out, its holders are told again (HAR 57(3))."""
    request = CurtailmentRequest.objects.get(pk=request_id)
    if not request.stands:
        raise Refusal(f"{request} is {request.status}.")
    for name in ("event", "limits", "alternatives"):
        setattr(request, name, details.get(name) or getattr(request, name))
    request.save()
    if request.status == Status.APPLIED and (applied := Curtailment.objects.filter(code=request.code).first()):
        _load(request, user, now, applied)
    return request
