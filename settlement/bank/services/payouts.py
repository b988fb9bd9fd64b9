"""Paying out: one person prepares, a second approves, and the bank statement confirms (HAR 65(12))."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from sap.core.digests import sha256
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY
from sap.core.money import grouped
from sap.database.locking import writing
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import BankAccountChange
from sap.registry.services import the_operator, working_days
from settlement.bank import pain
from settlement.bank.models import LIVE, Line, PaymentRun, Payout
from settlement.payments.models import OpenItem, Settlement
from settlement.payments.services.items import Booking, books_day, overdue

Status = Payout.Status


class Owed(NamedTuple):
    payout: Payout  # not stored
    due: date | None
    hold: str  # why it cannot be paid now


class Holds:
    def __init__(self, day: date) -> None:
        self.overdue = set(overdue(day).exclude(participant=None).values_list("participant_id", flat=True))
        changes = BankAccountChange.objects.filter(status=BankAccountChange.Status.WAITING)
        self.changing = set(changes.values_list("table", "code"))

    def on(self, payout: Payout) -> str:
        if payout.participant_id in self.overdue:
            return "The participant has an overdue invoice."
        if not payout.iban:
            return "No bank account is known."
        if {("participants", payout.participant_id), ("tsos", payout.tso_id)} & self.changing:
            return "A change of its bank account waits for approval."
        return "It is more than one SEPA transfer can carry." if payout.amount > pain.MOST else ""


def owed_by_operator(day: date) -> list[Owed]:
    """What is in no payment run yet."""
    holds, found = Holds(day), list[tuple[Payout, date | None]]()
    live = Payout.objects.filter(LIVE)
    items = OpenItem.objects.filter(open__lt=0).exclude(pk__in=live.exclude(item=None).values("item"))
    for item in items.select_related("participant", "tso"):
        to = {"participant": item.participant, "tso": item.tso, "name": item.company.name, "iban": item.company.iban}
        found.append((Payout(item=item, amount=-item.open, text=item.pk, **to), item.due))
    lines = Line.objects.filter(status=Line.Status.TO_REFUND).exclude(
        pk__in=live.exclude(refunds=None).values("refunds")
    )
    for line in lines:
        text = f"Return of your transfer of {line.date} {line.text}"
        found.append((Payout(refunds=line, name=line.name, iban=line.iban, amount=line.amount, text=text), None))
    return [Owed(payout, due, holds.on(payout)) for payout, due in found]


def _first_execution_day(day: date) -> date:
    return working_days().after(day - ONE_DAY, 1)


@writing()
def prepare_run(user: Any, now: datetime, *, execution: date | None = None, due_by: date | None = None) -> PaymentRun:
    day = books_day(now)
    if execution and execution < day:
        raise Refusal(f"The execution date lies before {day}.", "Choose a later one.")
    owed = [o for o in owed_by_operator(day) if not o.hold and (o.due or date.min) <= (due_by or date.max)]
    if not owed:
        raise Refusal("There is nothing to pay out that is not held or in another payment run.")
    run = PaymentRun.objects.create(
        execution=_first_execution_day(execution or day),
        total=sum(o.payout.amount for o in owed),
        prepared_by=user,
        prepared_at=now,
    )
    for o in owed:
        o.payout.run = run
    Payout.objects.bulk_create(o.payout for o in owed)
    return run


def _waiting(run_id: int) -> PaymentRun:
    run = PaymentRun.objects.get(pk=run_id)
    if run.status != PaymentRun.Status.WAITING:
        raise Refusal(f"{run} was already {run.status}.")
    return run


@writing()
def cancel_run(run_id: int, user: Any, now: datetime) -> None:
    run = _waiting(run_id)
    run.status, run.decided_by, run.decided_at = PaymentRun.Status.CANCELLED, user, now
    run.save()
    run.payouts.update(status=Status.CANCELLED)


@writing()
def approve_run(run_id: int, user: Any, now: datetime) -> PaymentRun:
    """Writes the file, and moves the money into transit."""
    run, day, operator = _waiting(run_id), books_day(now), the_operator()
    if user.pk == run.prepared_by_id:
        raise Refusal(f"You prepared {run} yourself.", "A second person must approve it.")
    run.execution = _first_execution_day(max(run.execution, day))
    booking, holds, transfers = Booking(), Holds(day), []
    for payout in run.payouts.select_related("item", "participant", "tso").order_by("pk"):
        party = payout.participant or payout.tso
        if cause := holds.on(payout) or (
            "Its bank account has changed." if party and party.iban != payout.iban else ""
        ):
            raise Refusal(
                f"{payout.name} can no longer be paid as prepared. {cause}", "Cancel the run, and prepare it again."
            )
        legs = [_owed_leg(booking, payout, payout.amount, run.execution), _transit_leg(payout, -payout.amount)]
        booking.enter(f"payout {payout.pk}", day, f"{payout} in {run}", legs, payout.item_id or "")
        address = (party.bic, party.city, party.country) if party else ()
        transfers.append(
            pain.Transfer(str(payout), pain.Holder(payout.name, payout.iban, *address), payout.amount, payout.text)
        )
    booking.write()
    debtor = pain.Holder(operator.name, operator.iban, operator.bic, operator.city, operator.country)
    run.file = pain.credit_transfers(str(run), debtor, transfers, run.execution, now)
    run.status, run.decided_by, run.decided_at = PaymentRun.Status.APPROVED, user, now
    run.sha256 = sha256(run.file.encode())
    run.save()
    run.payouts.update(status=Status.SENT)
    Line.objects.filter(refunds__run=run).update(status=Line.Status.REFUNDED)
    return run


def file_of_run(run: PaymentRun) -> bytes:
    if run.status != PaymentRun.Status.APPROVED:
        raise Refusal(f"{run} has no file, because it has not been approved.")
    if sha256(data := run.file.encode()) != run.sha256:
        raise Refusal(f"The file of {run} has been changed since it was approved.", "Restore it from a backup.")
    return data


def _owed_leg(booking: Booking, payout: Payout, amount: int, day: date) -> Leg:
    if payout.item:
        return booking.settle(payout.item, -amount, day, Settlement.Means.PAYOUT, str(payout))
    return Leg(Account.SUSPENSE, amount)


def _transit_leg(payout: Payout, amount: int) -> Leg:
    return Leg(Account.IN_TRANSIT, amount, payout.item.party if payout.item else "")


def confirm(payouts: Sequence[Payout], line: Line, day: date) -> None:
    booking = Booking()
    for payout in payouts:
        legs = [_transit_leg(payout, payout.amount), Leg(Account.SUSPENSE, -payout.amount)]
        booking.enter(f"payout {payout.pk} confirmed", day, f"{payout} left the bank", legs, payout.item_id or "")
        Payout.objects.filter(pk=payout.pk).update(status=Status.CONFIRMED, confirmed_on=line.date, note=str(line))
        if (item := payout.item) and item.paid_out_on is None:
            OpenItem.objects.filter(pk=item.pk).update(paid_out_on=line.date, late=line.date > item.due)
    booking.write()


def take_back(payout: Payout, account: str, why: str, day: date) -> None:
    """The money is ours again, on that account, and owed again."""
    booking = Booking()
    held = _transit_leg(payout, payout.amount) if account == Account.IN_TRANSIT else Leg(account, payout.amount)
    legs = [_owed_leg(booking, payout, -payout.amount, payout.run.execution), held]
    booking.enter(f"payout {payout.pk} back", day, f"{payout} came back", legs, payout.item_id or "")
    booking.write()
    Payout.objects.filter(pk=payout.pk).update(status=Status.RETURNED, note=why.strip())
    Line.objects.filter(refunds=payout).update(status=Line.Status.PARKED, note=f"{payout} came back.")


@writing()
def mark_rejected(payout_id: int, reason: str, user: Any, day: date) -> None:
    """For a transfer that the bank refused, and that no statement will show."""
    payout = Payout.objects.get(pk=payout_id)
    if payout.status != Status.SENT:
        raise Refusal(f"{payout}, for {grouped(payout.amount)}, is {payout.get_status_display().lower()}.")
    take_back(payout, Account.IN_TRANSIT, f"Rejected by the bank, says {user}: {reason}", day)
