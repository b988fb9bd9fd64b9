"""Payment incidents, and the call on collateral that follows (HAR 26, 67)."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import F, QuerySet

from sap.core.errors import Refusal
from sap.core.money import Cents
from sap.core.working_days import WorkingDays
from sap.database.locking import writing
from sap.days import Stage
from sap.documents.issuing import payment_reference
from sap.documents.wording import long_day
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import MarketClock
from sap.registry.services import working_days
from settlement.collateral import rules
from settlement.collateral.models import Call, Collateral, Demand, PaymentIncident
from settlement.collateral.services.deposits import collateral_legs, held_guarantees
from settlement.collateral.services.incidents import CALL, demand_restoration
from settlement.payments.models import OpenItem, Settlement
from settlement.payments.rules import incident_day
from settlement.payments.services.items import Booking, business_accounts, overdue
from settlement.payments.services.letters import OWN_REFERENCE, Letter, eur, send_letter
from settlement.payments.services.notices import item_lines

Status = PaymentIncident.Status
DEMAND = "demand"


def register_incidents(day: date, calendar: WorkingDays, *, mail: bool) -> None:
    """There is one call for each invoice, so only one that was paid before its call can have a second incident."""
    noticed = overdue(day).filter(noticed_on__lt=day)
    for item in noticed.exclude(incidents__status__in=[Status.WAITING, Status.CALLED, Status.WAIVED]):
        if item.noticed_on and incident_day(item.noticed_on, calendar) <= day:
            notice = send_letter(_incident_notice(item, day), mail=mail)
            PaymentIncident.objects.create(
                item=item, participant_id=item.company.code, registered=day, amount=item.open, notice=notice
            )


def _incident_notice(item: OpenItem, day: date) -> Letter:
    paragraphs = [
        f"Invoice {item}, due on {long_day(item.due)}, is still open after our notice. We have registered a payment "
        "incident.",
        "We may now call your collateral, and suspend or terminate your participation agreement. Interest continues "
        "to run until the invoice is paid.",
    ]
    return Letter(
        f"payment incident {item} {day}",
        item.company,
        day,
        "Notice of a payment incident",
        "HAR 67",
        paragraphs,
        ("Open", item.open),
        payment_reference(item.pk),
        item_lines(item),
    )


def waiting_incidents() -> QuerySet[PaymentIncident]:
    return PaymentIncident.objects.filter(status=Status.WAITING).select_related("item").order_by("item__position")


def planned_call(item: OpenItem, day: date) -> Iterator[tuple[Collateral | None, Cents]]:
    """The business account, then guarantees by earliest expiry. What they cannot cover stays open."""
    code, left = str(item.participant_id), item.open
    guarantees = held_guarantees().filter(participant=code, received__lte=day, valid_until__gte=day)
    sources: list[tuple[Collateral | None, Cents]] = [(None, business_accounts([code])[code])]
    sources += [(row, row.undrawn) for row in sorted(guarantees, key=lambda row: (row.valid_until, row.code))]
    for guarantee, available in sources:
        if (part := min(available, left)) > 0:
            left -= part
            yield guarantee, part


def call_collateral(incident: PaymentIncident, calendar: WorkingDays, user: Any) -> list[Call]:
    """Without a user it is the system replaying history, which sends no mail."""
    item, day, booking, calls = incident.item, incident.registered, Booking(), []
    incident.status, incident.decided_by = Status.CALLED if item.open else Status.PAID, user
    incident.save()
    for guarantee, part in list(planned_call(item, day)):
        source = guarantee.code if guarantee else Call.CASH
        call = Call.objects.create(
            date=day, participant_id=incident.participant_id, item=item, collateral=source, amount=part
        )
        legs = [booking.settle(item, part, day, Settlement.Means.CALL, source)]
        if guarantee:
            legs += [Leg(Account.IN_TRANSIT, part, item.party), *collateral_legs(guarantee, -part)]
            _draw(guarantee, call, calendar)
        else:
            legs.append(Leg(Account.BUSINESS_ACCOUNT, part, item.party))
        booking.enter(f"{CALL} {item} {source}", day, f"Call on {source}", legs, item.pk)
        calls.append(call)
    booking.write()
    if calls:
        demand_restoration(calls, calendar, mail=user is not None)
    return calls


def _draw(guarantee: Collateral, call: Call, calendar: WorkingDays) -> None:
    Collateral.objects.filter(pk=guarantee.pk).update(drawn=F("drawn") + call.amount)
    Demand.objects.create(
        letter=send_letter(_demand(guarantee, call), mail=False),
        call=call,
        guarantee=guarantee,
        expected_by=calendar.after(call.date, rules.DEMAND_WORKING_DAYS),
        outstanding=call.amount,
    )


def _demand(guarantee: Collateral, call: Call) -> Letter:
    debtor, terms = guarantee.participant, guarantee.guarantee
    paragraphs = [
        f"We refer to your guarantee {guarantee} for {eur(guarantee.amount)}, valid until "
        f"{long_day(terms.valid_until)}, issued in our favour for {debtor.name}, {debtor.street}, {debtor.postcode} "
        f"{debtor.city}, {debtor.country}.",
        f"{debtor.name} has failed to pay our invoice {call.item_id}, which was due on {long_day(call.item.due)}. We "
        f"registered a payment incident on {long_day(call.date)}.",
        f"We hereby demand payment of {eur(call.amount)} under the guarantee, to the account and with the reference "
        "above. The guarantee remains in force for whatever is left undrawn.",
    ]
    lines = [
        ("Guaranteed amount", guarantee.amount),
        ("Drawn or released before", terms.undrawn - guarantee.amount),
        ("This demand", -call.amount),
        ("Left undrawn", terms.undrawn - call.amount),
    ]
    address = [guarantee.bank or f"The issuer of guarantee {guarantee}", guarantee.bank_address, guarantee.bank_country]
    return Letter(
        f"demand {call.pk}",
        debtor,
        call.date,
        f"Demand under guarantee {guarantee}",
        "HAR 21(1)(e), 26",
        paragraphs,
        ("Payable on first demand", call.amount),
        OWN_REFERENCE,
        lines,
        [line for line in address if line],
        DEMAND,
    )


def _undecided(incident_id: int) -> PaymentIncident:
    incident = PaymentIncident.objects.get(pk=incident_id)
    if incident.status != Status.WAITING:
        raise Refusal(f"This incident is already decided: {incident.get_status_display().lower()}.")
    return incident


def _let_the_run_go_on() -> None:
    if not waiting_incidents().exists():
        MarketClock.objects.filter(stage=Stage.CALLS).update(waiting_for="")


@writing()
def approve_call(incident_id: int, user: Any) -> list[Call]:
    calls = call_collateral(_undecided(incident_id), working_days(), user)
    _let_the_run_go_on()
    return calls


@writing()
def waive_call(incident_id: int, reason: str, user: Any) -> None:
    """HAR 67(2) says "may". The invoice stays open and bears interest."""
    incident = _undecided(incident_id)
    incident.status, incident.reason, incident.decided_by = Status.WAIVED, reason, user
    incident.save()
    _let_the_run_go_on()
