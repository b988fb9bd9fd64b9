"""Payment incidents, and the call on collateral that follows (HAR 26, 67)."""

from datetime import date

from django.db.models import F

from sap.core.working_days import WorkingDays
from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry
from settlement.collateral.models import Call, Collateral
from settlement.collateral.services.deposits import collateral_legs
from settlement.payments.models import OpenItem, Settlement
from settlement.payments.rules import INCIDENT_WORKING_DAYS
from settlement.payments.services.items import Booking, business_accounts


def items_to_call(day: date, calendar: WorkingDays) -> list[OpenItem]:
    overdue = OpenItem.objects.filter(open__gt=0, due__lt=day, incident_on=None).exclude(participant=None)
    return [item for item in overdue if calendar.after(item.due, INCIDENT_WORKING_DAYS) <= day]


def call_collateral(item: OpenItem, day: date) -> None:
    """The business account, then guarantees by earliest expiry. What it cannot cover stays open."""
    participant, booking = str(item.participant_id), Booking()

    def take(source: str, available: int, debit: Leg, guarantee: Collateral | None = None) -> None:
        if (part := min(available, item.open)) <= 0:
            return
        legs = [debit._replace(amount=part), booking.settle(item, part, day, Settlement.Means.CALL, source)]
        if guarantee:
            legs += collateral_legs(guarantee, -part)
            Collateral.objects.filter(pk=guarantee.pk).update(drawn=F("drawn") + part)
        booking.entries.append(NewEntry(f"call {item} {source}", day, f"Call on {source}", legs, item.pk))
        Call.objects.create(date=day, participant_id=participant, item=item, collateral=source, amount=part)

    take(Call.CASH, business_accounts([participant])[participant], Leg(Account.BUSINESS_ACCOUNT, 0, item.party))
    guarantees = Collateral.objects.filter(
        participant=participant, form=Collateral.Form.GUARANTEE, booked=True, valid_until__gte=day
    )
    for guarantee in sorted(guarantees, key=lambda guarantee: (guarantee.valid_until, guarantee.code)):
        take(guarantee.code, guarantee.amount - guarantee.drawn, Leg(Account.IN_TRANSIT, 0, item.party), guarantee)
    booking.write()
    OpenItem.objects.filter(pk=item.pk).update(incident_on=day)
