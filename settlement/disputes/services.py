"""Raising and deciding disputes. Payment stays due meanwhile (HAR 66(3))."""

from datetime import date
from typing import Any

from django.db.models import QuerySet, TextChoices

from sap.core.errors import Problem, Refusal
from sap.core.money import Cents, percent, round_cents
from sap.database.locking import writing
from sap.documents.mail.services import notify_party
from sap.documents.models import Document
from sap.documents.wording import long_day
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant
from sap.registry.services import tax_rates, working_days
from settlement.disputes.models import Dispute
from settlement.invoicing.models import Line
from settlement.invoicing.rules import INTEREST, RIGHTS, due_date
from settlement.payments.services.letters import OWN_REFERENCE, Letter, eur, send_letter

DISPUTE_WORKING_DAYS = 15  # HAR 66(1)
RESOLUTION_WORKING_DAYS = 10  # HAR 66(2)
DISPUTE_NOTE = "dispute_note"
Status = Dispute.Status


class Concerns(TextChoices):
    CHARGES = "charges", "Rights charged"
    CREDITS = "credits", "Remuneration or compensation"
    INTEREST = "interest", "Interest"


def invoices_of(participant: str) -> QuerySet[Document]:
    invoices = Document.objects.filter(participant=participant, invoice__isnull=False)
    return invoices.defer("content").order_by("-position")


def disputable(participant: str, day: date) -> list[Document]:
    calendar = working_days()
    recent = invoices_of(participant).filter(issued__gte=calendar.after(day, -DISPUTE_WORKING_DAYS - 1))
    return [invoice for invoice in recent if day <= calendar.after(invoice.issued, DISPUTE_WORKING_DAYS)]


@writing()
def raise_dispute(participant: Participant, number: str, amount: Cents, nature: str, user: Any, day: date) -> Dispute:
    calendar = working_days()
    if not (invoice := invoices_of(participant.code).filter(pk=number).first()):
        raise Refusal(Problem(f"{participant.code} has no invoice or credit note {number}.", column="invoice"))
    if day > (last_day := calendar.after(invoice.issued, DISPUTE_WORKING_DAYS)):
        raise Refusal(f"{number} could be disputed until {long_day(last_day)}, and now counts as accepted (HAR 66(1)).")
    if amount <= 0 or not nature.strip():
        raise Refusal("A dispute needs its nature, and an amount above zero (HAR 66(1)).")
    if invoice.disputes.filter(status=Status.OPEN).exists():
        raise Refusal(f"A dispute of {number} is already open.")
    dispute = Dispute.objects.create(
        participant=participant,
        invoice=invoice,
        amount=amount,
        nature=nature,
        raised=day,
        raised_by=user,
        resolve_by=calendar.after(day, RESOLUTION_WORKING_DAYS),
    )
    body = (
        f"We have your dispute of {eur(amount)} on {number}, and aim to resolve it by {long_day(dispute.resolve_by)}. "
        "The invoice stays due meanwhile (HAR 66(3))."
    )
    notify_party(participant, f"Your dispute of {number}", body, key=f"dispute {dispute.pk}")
    return dispute


def _undecided(dispute_id: int, reason: str, user: Any, day: date) -> Dispute:
    dispute = Dispute.objects.get(pk=dispute_id)
    if dispute.status != Status.OPEN:
        raise Refusal(f"This dispute was already {dispute.status}.")
    if not reason.strip():
        raise Refusal(Problem("Give the reasons for the decision.", column="reason"))
    dispute.reason, dispute.decided_by, dispute.decided = reason, user, day
    return dispute


def _letter(dispute: Dispute, day: date, consequence: str, **money: Any) -> Letter:
    opening = f"On {long_day(dispute.raised)} you disputed {eur(dispute.amount)} of {dispute.invoice_id}."
    subject, paragraphs = f"Dispute {dispute.status}", [opening, dispute.reason, consequence]
    return Letter(f"dispute {dispute.pk} decided", dispute.participant, day, subject, "HAR 66", paragraphs, **money)


@writing()
def reject_dispute(dispute_id: int, reason: str, user: Any, day: date) -> Dispute:
    dispute = _undecided(dispute_id, reason, user, day)
    dispute.status = Status.REJECTED
    recourse = "The invoice stands. If you disagree, the dispute resolution of HAR 70 is open to you."
    dispute.letter = send_letter(_letter(dispute, day, recourse))
    dispute.save()
    return dispute


def later_invoices(dispute: Dispute) -> QuerySet[Document]:
    return invoices_of(dispute.participant_id).filter(position__gt=dispute.invoice.position)


@writing()
def uphold_dispute(
    dispute_id: int,
    difference: Cents,
    reason: str,
    user: Any,
    day: date,
    *,
    carried_by: str = "",
    concerns: str = Concerns.CHARGES,
) -> Dispute:
    """The difference includes VAT, and is positive when the participant owes it.

    Where an input was wrong, the invoice that follows its correction carries the difference, and the TSOs bear it.
    Otherwise it gets a note of its own, on the operator's account.
    """
    dispute = _undecided(dispute_id, reason, user, day)
    if not difference:
        raise Refusal(Problem("Nothing would change.", "Give an amount, or reject the dispute.", column="amount"))
    dispute.status, dispute.difference = Status.UPHELD, difference
    interest = (
        "Interest from the day after the disputed invoice was due until this is settled follows on a monthly invoice "
        "(HAR 66(5))."
    )
    if carried_by:
        dispute.settled_by = later_invoices(dispute).filter(pk=carried_by).first()
        if dispute.settled_by is None:
            raise Refusal(Problem(f"{carried_by} is no later invoice of this participant.", column="carried_by"))
        carried = f"{carried_by} {'charges' if difference > 0 else 'credits'} you {eur(abs(difference))} for it."
        dispute.letter = send_letter(_letter(dispute, day, f"{carried} {interest}"))
    else:
        note = _letter(dispute, day, interest, **_own_note(dispute, concerns, day))
        dispute.letter = dispute.settled_by = send_letter(note)
    dispute.save()
    return dispute


def _vat_percent(dispute: Dispute, concerns: str) -> str:
    """A correction keeps the rate of what it corrects."""
    if concerns == Concerns.INTEREST:
        return "0"
    lines = Line.objects.filter(invoice=dispute.invoice_id).exclude(kind=INTEREST).order_by("position")
    line = (lines.filter(kind=RIGHTS) if concerns == Concerns.CHARGES else lines.exclude(kind=RIGHTS)).first()
    rate = tax_rates(dispute.invoice.issued)[dispute.participant_id].vat_percent
    return line.vat_percent if line else f"{rate.normalize():f}"


def _own_note(dispute: Dispute, concerns: str, day: date) -> dict[str, Any]:
    total, rate = dispute.difference, _vat_percent(dispute, concerns)
    net, due = round_cents(total / (1 + percent(rate))), due_date(day, total, working_days())
    return {
        "kind": DISPUTE_NOTE,
        "headline": (f"{'Please pay' if total > 0 else 'We pay you'} by {long_day(due)}", abs(total)),
        "pay_with": OWN_REFERENCE if total > 0 else "",
        "lines": [
            (f"{Concerns(concerns).label}: correction of {dispute.invoice_id}", net),
            (f"VAT at {rate}%", total - net),
            ("Total", total),
        ],
        "total": total,
        "due": due,
        "legs": [
            Leg(Account.INTEREST if concerns == Concerns.INTEREST else Account.OPERATOR, -net),
            Leg(Account.VAT_INPUT if concerns == Concerns.CREDITS else Account.VAT_OUTPUT, net - total),
        ],
    }
