"""Lodging, renewing and withdrawing collateral: a participant asks, and finance answers (HAR 21, 24)."""

import re
from datetime import date, datetime
from typing import Any

from django.db.models import F

from sap.core.errors import Problem, Refusal
from sap.core.money import euros
from sap.database.locking import writing
from sap.documents.wording import in_fours, long_day
from sap.files.loader import load_rows
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.services import working_days
from settlement.collateral import rules
from settlement.collateral.models import ChangeRequest, Collateral, Issued
from settlement.collateral.services.credit import current_positions
from settlement.collateral.services.deposits import book_collateral, collateral_legs
from settlement.collateral.services.incidents import review_incidents
from settlement.invoicing.rules import PAYOUT_WORKING_DAYS
from settlement.payments.services.items import book, books_day
from settlement.payments.services.letters import Letter, eur, send_letter

Kind, Status = ChangeRequest.Kind, ChangeRequest.Status
WITHDRAWAL = "withdrawal"


def _refusal(column: str, cause: str, remedy: str = "") -> Refusal:
    return Refusal(Problem(cause, remedy, column=column))


@writing()
def make_request(request: ChangeRequest, user: Any, now: datetime) -> ChangeRequest:
    """Stores a request that has its participant, kind, amount and terms. One that cannot succeed is refused at once."""
    request.received, request.requested_by = books_day(now), user
    request.answer_by = working_days().after(request.received, rules.ANSWER_WORKING_DAYS)
    request.bank_country = request.bank_country.upper()
    if request.kind == Kind.WITHDRAWAL:
        request.guarantee = ""
    if request.kind == Kind.GUARANTEE:
        request.guarantee = re.sub(r"[^\w.-]+", "-", request.guarantee).strip("-._")  # it becomes a code
    if request.kind == Kind.RENEWAL:
        renewed = _own_guarantee(request)
        for name in Issued.TERMS[1:]:
            setattr(request, name, getattr(request, name) or getattr(renewed, name))
    _check(request, request.received)
    waiting = ChangeRequest.objects.filter(participant=request.participant, status=Status.WAITING)
    if waiting.filter(kind=request.kind, guarantee=request.guarantee).exists():
        raise Refusal("An earlier request of this kind is still waiting for its answer.")
    request.save()
    return request


def _own_guarantee(request: ChangeRequest) -> Collateral:
    own = Collateral.objects.filter(participant=request.participant, form=Collateral.Form.GUARANTEE)
    if row := own.filter(code=request.guarantee).first():
        return row
    raise _refusal("guarantee", f"{request.participant_id} has no guarantee '{request.guarantee}'.")


def _check(request: ChangeRequest, day: date) -> None:
    if request.amount <= 0:
        raise _refusal("amount", "The amount must be above zero.")
    if request.is_decrease:
        _check_decrease(request, day)
        return
    if request.valid_until is None or request.valid_until < day:
        raise _refusal("valid_until", "A guarantee needs a last day that has not passed.")
    if request.rating and not rules.is_rating(request.rating):
        raise _refusal("rating", f"'{request.rating}' is no long-term rating.", "Give one such as A- or Baa1.")
    if request.bank_country and not re.fullmatch("[A-Z]{2}", request.bank_country):
        raise _refusal("bank_country", f"'{request.bank_country}' is not a country code.", "Give one such as LU.")
    if request.kind == Kind.GUARANTEE:
        for name in ("guarantee", "bank", "bank_country", "rating"):
            if not getattr(request, name):
                raise _refusal(name, "A new guarantee needs its number, and its bank's name, country and rating.")
        return
    renewed = _own_guarantee(request)
    if request.amount < renewed.amount or request.valid_until < renewed.guarantee.valid_until:
        cause = f"A renewal cannot go below {eur(renewed.amount)} or end before {renewed.valid_until}."
        raise Refusal(cause, "Ask for a decrease instead.")


def _check_decrease(request: ChangeRequest, day: date) -> None:
    """Only as far as the credit limit, before its floor, stays at or above zero (HAR 24(2))."""
    position = current_positions([request.participant_id], day)[request.participant_id]
    if request.kind == Kind.WITHDRAWAL:
        held, counts = position.cash, True
    else:
        row = _own_guarantee(request)
        held = row.undrawn if row.status == Collateral.Status.HELD else 0
        counts = row.guarantee in position.counting(day, position.products)
    if request.amount > held:
        raise _refusal("amount", f"Only {eur(max(0, held))} is held.", "Ask for less.")
    room = position.limit(day, position.products).before_floor
    if (after := room - request.amount * counts) < 0:
        remedy = f"At most {eur(room)} can be taken out." if room > 0 else "Nothing can be taken out now."
        raise _refusal("amount", f"The credit limit would fall to {eur(after)} (HAR 24(2)).", remedy)


def _waiting(request_id: int) -> ChangeRequest:
    request = ChangeRequest.objects.get(pk=request_id)
    if request.status != Status.WAITING:
        raise Refusal(f"This request was already {request.status}.")
    return request


@writing()
def accept_request(request_id: int, user: Any, now: datetime) -> ChangeRequest:
    request, day = _waiting(request_id), books_day(now)
    try:
        _check(request, day)
    except Refusal as refusal:
        raise Refusal(refusal.problems[0].cause, "Refuse the request with this reason.") from None
    if request.kind == Kind.WITHDRAWAL:
        letter = _withdrawal(request, day)
    else:
        said = _release(request, day) if request.kind == Kind.RELEASE else _take_in(request, user, now)
        letter = _answer(request, day, "accepted", said)
    request.status, request.decided_by, request.letter = Status.ACCEPTED, user, send_letter(letter)
    request.save()
    review_incidents(day, working_days(), request.participant_id)
    return request


@writing()
def refuse_request(request_id: int, reason: str, user: Any, now: datetime) -> ChangeRequest:
    request = _waiting(request_id)
    if not reason.strip():
        raise _refusal("reason", "A refusal must give its reasons (HAR 21(5), 24(5)).")
    about = f" for guarantee {request.guarantee}" if request.guarantee else ""
    said = f"We cannot accept your request of {long_day(request.received)}{about}, of {eur(request.amount)}."
    request.letter = send_letter(_answer(request, books_day(now), "refused", said, reason))
    request.status, request.reason, request.decided_by = Status.REFUSED, reason, user
    request.save()
    return request


def _answer(request: ChangeRequest, day: date, outcome: str, *paragraphs: str) -> Letter:
    article = "HAR 21(5)" if request.kind == Kind.GUARANTEE else "HAR 24(5)"
    subject = f"{request.get_kind_display()} {outcome}"
    return Letter(f"collateral request {request.pk}", request.participant, day, subject, article, paragraphs)


def _take_in(request: ChangeRequest, user: Any, now: datetime) -> str:
    """Through the loader, so that the guarantee has a history like any other row."""
    if request.faults:
        raise Refusal(request.faults, "Refuse the request with this reason.")
    received = request.received
    if request.kind == Kind.RENEWAL:
        received = _own_guarantee(request).received
    elif Collateral.objects.filter(code=request.guarantee).exists():
        request.guarantee = f"{request.guarantee[:50]}-{request.pk}"  # two banks may use one number
    row: dict[str, Any] = {"collateral": request.guarantee, "participant": request.participant_id, "form": "guarantee"}
    terms = {name: getattr(request, name) for name in Issued.TERMS}
    row |= {"amount": euros(request.amount), "received": received, **terms}
    load_rows({"collateral": [row]}, source=f"collateral request {request.pk}", user=user, now=now)
    book_collateral(
        Collateral.objects.filter(code=request.guarantee, status=Collateral.Status.EXPECTED), books_day(now)
    )
    counts_from = working_days().after(received, rules.LEAD_WORKING_DAYS)
    return (
        f"We hold guarantee {request.guarantee} of {request.bank or 'your bank'} for {eur(request.amount)}, valid "
        f"until {long_day(terms['valid_until'])}. It counts for auctions that close from {long_day(counts_from)} on, "
        "as far as its validity reaches (HAR 22)."
    )


def _release(request: ChangeRequest, day: date) -> str:
    row = _own_guarantee(request)
    Collateral.objects.filter(pk=row.pk).update(released=F("released") + request.amount)
    book(f"release {row}", day, f"Guarantee {row} decreased", collateral_legs(row, -request.amount))
    return (
        f"We release {eur(request.amount)} of guarantee {row}, and will not draw more than "
        f"{eur(row.undrawn - request.amount)} on it. You may pass this letter to your bank."
    )


def _withdrawal(request: ChangeRequest, day: date) -> Letter:
    """The letter is a document with a total, so it is paid out as a credit note is."""
    party, due = request.participant, working_days().after(day, PAYOUT_WORKING_DAYS)
    said = f"We have taken this amount from your business account, and will transfer it to {in_fours(party.iban)}."
    return Letter(
        f"collateral request {request.pk}",
        party,
        day,
        "Withdrawal of cash accepted",
        "HAR 24",
        [said],
        (f"We pay you by {long_day(due)}", request.amount),
        kind=WITHDRAWAL,
        total=-request.amount,
        due=due,
        legs=[Leg(Account.BUSINESS_ACCOUNT, request.amount, party.ledger_key)],
    )
