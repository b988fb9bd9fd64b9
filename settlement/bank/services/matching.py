"""Matching bank lines: by reference, then by account and amount. Whatever is in doubt is parked with the reason."""

import re
from collections import defaultdict
from datetime import date
from functools import cached_property
from typing import Any

from sap.core.money import grouped
from sap.documents.kinds import KINDS
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, Party, Tso
from settlement.bank.models import Line, Payout
from settlement.bank.services import matches
from settlement.bank.services.matches import Match
from settlement.collateral.models import Demand
from settlement.collateral.services.deposits import DEPOSIT_REFERENCE
from settlement.payments.models import OpenItem, Payment
from settlement.payments.references import Mention, mentions
from settlement.payments.services.items import Booking

Status = Line.Status
PAYOUT_ID = re.compile(r"PAYOUT-(\d{8})\b")


class Doubt(Exception):
    """Why a line needs a person."""


def book_lines(day: date) -> None:
    """Books the lines dated up to that day, and matches those that leave no doubt."""
    lines = list(Line.objects.filter(status=Status.PENDING, date__lte=day).order_by("date", "pk"))
    if not lines:
        return
    booking, matcher = Booking(), Matcher()
    for line in lines:
        legs = [Leg(Account.BANK, line.amount), Leg(Account.SUSPENSE, -line.amount)]
        booking.enter(str(line).lower(), day, f"{line} of {line.date}", legs)
    booking.write()
    # Within a day, a return may be listed before the transfer that it undoes.
    for line in sorted(lines, key=lambda line: (line.date, line.is_return)):
        try:
            apply_match(line, matcher.match(line), day, None)
        except Doubt as doubt:
            line.status, line.note = Status.PARKED, str(doubt)
            line.save()


def apply_match(line: Line, match: Match, day: date, user: Any) -> None:
    match.book(line, day)
    line.status, line.note, line.decided_by = match.status, match.label, user
    line.save()


def still_owed(party: Party) -> dict[str, int]:
    return dict(OpenItem.objects.filter(open__gt=0, **{party.ROLE: party}).values_list("pk", "open"))


class Matcher:
    @cached_property
    def owners(self) -> dict[str, list[Party]]:
        found = defaultdict(list)
        parties: list[Party] = [*Participant.objects.all(), *Tso.objects.exclude(iban="")]
        for party in parties:
            found[party.iban].append(party)
        return found

    def match(self, line: Line) -> Match:
        if line.twin_id:
            raise Doubt(f"Bank line {line.twin_id} on an earlier statement is just like it, and may be the same money.")
        if line.amount < 0:
            return self._returned_payment(line) if line.is_return else self._debit(line)
        if line.is_batch:
            raise Doubt("It is a batch, and the bank has not said what each part is for.")
        if line.is_return or _payout_named(line):
            return self._returned_payout(line)
        return self._credit(line)

    def _credit(self, line: Line) -> Match:
        owners, named = self.owners.get(line.iban, []), _mentions(line)
        documents = Document.objects.defer("content").in_bulk([mention.number for mention in named])
        # A bare number has no check digits, so it counts only from its party's own account.
        own = {owner.ledger_key for owner in owners}
        trusted = [d for m in named if (d := documents.get(m.number)) and (m.checked or d.ledger_key in own)]
        if demand := Demand.objects.filter(letter__in=[document.pk for document in trusted]).first():
            if line.amount > demand.outstanding:
                raise Doubt(f"It names the demand {demand}, of which only {grouped(demand.outstanding)} is open.")
            return matches.proceeds_of(demand)
        if billed := [document for document in trusted if document.party_code]:
            return _by_reference(line, billed, owners)
        if len(owners) != 1:
            who = f"{' and '.join(owner.code for owner in owners)} share this account" if owners else ""
            raise Doubt(f"It has no valid reference, and {who or 'the account is of no participant or TSO'}.")
        return _by_amount(line, owners[0])

    def _debit(self, line: Line) -> Match:
        if payout := _payout_named(line):
            if payout.status != Payout.Status.SENT or payout.amount != -line.amount:
                state = payout.get_status_display().lower()
                raise Doubt(f"It names {payout}, which is for {grouped(payout.amount)} and {state}.")
            return matches.confirmation_of([payout])
        batch = matches.sent_by_run().get(line.batch, []) if line.batch else []
        if batch and sum(payout.amount for payout in batch) == -line.amount:
            return matches.confirmation_of(batch)
        return matches.confirmation_of([_one_payout(line, Payout.Status.SENT, "It fits no payout in a payment file.")])

    def _returned_payout(self, line: Line) -> Match:
        payout = _payout_named(line) or _one_payout(line, Payout.Status.CONFIRMED, "It returns no payout that we know.")
        if payout.status != Payout.Status.CONFIRMED or payout.amount != line.amount:
            state = payout.get_status_display().lower()
            raise Doubt(f"It returns {payout}, which is for {grouped(payout.amount)} and {state}.")
        return matches.return_of_payout(payout)

    def _returned_payment(self, line: Line) -> Match:
        """Each clue that the line gives narrows the payments of that amount."""
        candidates, numbers = matches.returnable_payments(line), {mention.number for mention in _mentions(line)}
        owners = {owner.ledger_key for owner in self.owners.get(line.iban, [])}

        def seen(payment: Payment, field: str) -> bool:
            return bool(value := getattr(line, field)) and any(
                getattr(s, field) == value for s in payment.bank_lines.all()
            )

        def names_it(payment: Payment) -> bool:
            return bool(numbers & {mention.number for mention in _named_in(payment.reference)})

        if line.iban:
            candidates = [p for p in candidates if seen(p, "iban") or p.company.ledger_key in owners]
        if numbers:
            candidates = [p for p in candidates if names_it(p) or not p.reference]
        fitting = [p for p in candidates if seen(p, "end_to_end")] or [p for p in candidates if names_it(p)]
        fitting = fitting or (candidates if line.iban else [])
        # Of payments alike in party, day and purpose, it makes no difference which one comes back.
        if len({(p.company.ledger_key, p.date, p.reference, p.is_deposit) for p in fitting}) != 1:
            raise Doubt(f"It is a return, and fits {'several payments' if fitting else 'no payment that we know'}.")
        return matches.return_of(fitting[0])


def _named_in(text: str) -> list[Mention]:
    return mentions(text, (kind.prefix for kind in KINDS))


def _mentions(line: Line) -> list[Mention]:
    return _named_in(f"{line.text} {line.end_to_end}")


def _payout_named(line: Line) -> Payout | None:
    named = PAYOUT_ID.search(f"{line.end_to_end} {line.text}")
    return Payout.objects.filter(pk=int(named[1])).first() if named else None


def _one_payout(line: Line, status: str, otherwise: str) -> Payout:
    found = list(Payout.objects.filter(status=status, iban=line.iban, amount=abs(line.amount)))
    numbers = {mention.number for mention in _mentions(line)}
    found = [payout for payout in found if payout.item_id in numbers] if numbers else found
    if len(found) != 1:
        raise Doubt("It fits several payouts." if found else otherwise)
    return found[0]


def _by_reference(line: Line, documents: list[Document], owners: list[Party]) -> Match:
    party, numbers = documents[0].participant or documents[0].tso, [d.part_of_id or d.number for d in documents]
    assert party is not None
    if len({document.ledger_key for document in documents}) > 1:
        raise Doubt("It names documents of several parties.")
    if owners and party not in owners:
        raise Doubt(f"It names {numbers[0]} of {party.code}, but comes from the account of {owners[0].code}.")
    if isinstance(party, Tso) and line.amount > (owed := sum(still_owed(party).values())):
        raise Doubt(f"{party.code} owes only {grouped(owed)}, and a TSO has no business account for the rest.")
    _doubt_if_loaded(line, party)
    return matches.payment_from(party, numbers)


def _by_amount(line: Line, party: Party) -> Match:
    _doubt_if_loaded(line, party)
    if isinstance(party, Participant) and re.search(rf"\b{DEPOSIT_REFERENCE}\b", line.text.upper()):
        return matches.payment_from(party, deposit=True)
    owed = still_owed(party)
    fitting = [number for number, amount in owed.items() if amount == line.amount]
    if len(fitting) == 1 or sum(owed.values()) == line.amount:
        return matches.payment_from(party, fitting or list(owed))
    fits = f"fits each of {', '.join(fitting)}" if fitting else "fits none of its open invoices"
    raise Doubt(f"It comes from the account of {party.code} without a valid reference, and its amount {fits}.")


def _doubt_if_loaded(line: Line, party: Party) -> None:
    if isinstance(party, Participant) and (same := next(matches.loaded_by_staff(line, party), None)):
        raise Doubt(f"{same.label}? That row was loaded from a table.")
