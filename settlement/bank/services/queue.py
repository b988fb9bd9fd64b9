"""What a person can do with a parked bank line."""

from dataclasses import replace
from datetime import date
from typing import Any

from stdnum import iban

from sap.core.errors import Refusal
from sap.core.money import Cents, grouped
from sap.database.locking import writing
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, Party, Tso
from settlement.bank.models import LIVE, Line
from settlement.bank.services import matches
from settlement.bank.services.matching import apply_match, still_owed
from settlement.payments.services.items import book
from settlement.payments.services.receipts import reopen_uncovered, reverse_payment

Status = Line.Status


def _parked(line_id: int) -> Line:
    line = Line.objects.get(pk=line_id)
    if line.status != Status.PARKED:
        raise Refusal(f"{line} is not in the queue: {line.get_status_display().lower()}.")
    return line


def one_party(participant: Participant | None, tso: Tso | None) -> Party:
    if (party := participant or tso) and not (participant and tso):
        return party
    raise Refusal("Name either a participant or a TSO.")


@writing()
def assign(line_id: int, party: Party, user: Any, day: date, *, number: str = "", deposit: bool = False) -> Line:
    """As that party's payment, which counts from the line's own date."""
    line, owed = _parked(line_id), still_owed(party)
    if line.amount < 0:
        raise Refusal("This money went out, so it is nobody's payment.", "Match it with a payout or a payment.")
    if number and (deposit or number not in owed):
        raise Refusal(f"{number} is no open invoice of {party.code}." if not deposit else "A deposit pays no invoice.")
    if isinstance(party, Tso) and (deposit or line.amount > sum(owed.values())):
        cause = f"{party.code} owes {grouped(sum(owed.values()))}, and a TSO has no business account."
        raise Refusal(cause, "Split the line, and send the rest back.")
    apply_match(line, matches.payment_from(party, [number] if number else [], deposit=deposit), day, user)
    return line


@writing()
def match_with(line_id: int, key: str, user: Any, day: date) -> Line:
    line = _parked(line_id)
    if not (match := next((match for match in matches.possible_matches(line) if match.key == key), None)):
        raise Refusal("This match is not possible, or no longer.", "Choose another.")
    apply_match(line, match, day, user)
    return line


@writing()
def book_as_own(line_id: int, reason: str, user: Any, day: date) -> Line:
    """Bank charges, tax paid, and whatever else concerns no party."""
    line = _parked(line_id)
    own = matches.Match("own", reason, lambda line, day: matches.out_of_suspense(line, day, reason, Account.OPERATOR))
    apply_match(line, replace(own, status=Status.OWN), day, user)
    return line


@writing()
def send_back(line_id: int, user: Any) -> Line:
    """The next payment run takes it, so a second person sees it."""
    line = _parked(line_id)
    if line.amount < 0 or not iban.is_valid(line.iban):
        raise Refusal("Only money that came in from a valid IBAN can be sent back.", "Ask the bank to return it.")
    line.status, line.note, line.decided_by = Status.TO_REFUND, f"Goes back to {line.iban}", user
    line.save()
    return line


@writing()
def split_line(line_id: int, part: Cents, user: Any) -> Line:
    """Gives the new line, which holds that part."""
    line = _parked(line_id)
    if not 0 < part < abs(line.amount):
        raise Refusal(f"The part must lie between 0 and {grouped(abs(line.amount))}.")
    part = part if line.amount > 0 else -part
    Line.objects.filter(pk=line.pk).update(amount=line.amount - part, decided_by=user)
    line.pk, line.amount, line.note, line.decided_by = None, part, f"Split from bank line {line_id}.", user
    line.save()
    return line


def can_undo(line: Line) -> bool:
    paid = line.payment is not None and line.payment.from_statement and line.payment.returned_on is None
    return paid or line.status in (Status.DUPLICATE, Status.OWN, Status.TO_REFUND)


@writing()
def undo_match(line_id: int, reason: str, user: Any, day: date) -> Line:
    """Puts the line back into the queue, and its money into suspense."""
    line = Line.objects.get(pk=line_id)
    if not can_undo(line) or line.refunds.filter(LIVE).exists():
        raise Refusal(f"{line} cannot be put back: it is not matched, or other bookings rest on it.")
    status, payment = line.status, line.payment
    line.status, line.note, line.decided_by, line.payment, line.deposit = Status.PARKED, reason, user, None, None
    line.save()
    if status in (Status.DUPLICATE, Status.OWN):
        account = Account.OPERATOR if status == Status.OWN else Account.BANK
        legs = [Leg(account, line.amount), Leg(Account.SUSPENSE, -line.amount)]
        book(f"reversal of match of {line}".lower(), day, f"{line} put back: {reason}", legs)
    elif payment:
        reverse_payment(payment, day, f"put back: {reason}")
        reopen_uncovered([payment.participant_id] if payment.participant_id else [], day)
        payment.delete()
    return line
