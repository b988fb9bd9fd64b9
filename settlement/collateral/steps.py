from datetime import date

from django.db.models import Min, Q

from sap.days import STEPS, MarketDay, Stage, Step, Waiting
from sap.registry.services import working_days
from settlement.collateral.models import Collateral, CollateralIncident
from settlement.collateral.rules import RENEWAL_WORKING_DAYS
from settlement.collateral.services.calls import call_collateral, register_incidents, waiting_incidents
from settlement.collateral.services.deposits import receive_collateral
from settlement.collateral.services.incidents import watch_collateral
from settlement.payments.steps import next_due


def make_calls(day: MarketDay) -> None:
    if not day.calendar.is_working(day.date):
        return
    register_incidents(day.date, day.calendar, mail=not day.approve)
    undecided = []
    for incident in waiting_incidents():
        if day.approve or not incident.item.open:
            call_collateral(incident, day.calendar, None)
        else:
            undecided.append(incident.item_id)
    if undecided:
        raise Waiting(f"approval of the call on collateral for {', '.join(undecided)}")


def next_change() -> date | None:
    days = Collateral.objects.aggregate(
        arrives=Min("received", filter=Q(status=Collateral.Status.EXPECTED)),
        expires=Min("valid_until", filter=Q(status=Collateral.Status.HELD, form=Collateral.Form.GUARANTEE)),
    )
    renewal = days["expires"] and working_days().after(days["expires"], -RENEWAL_WORKING_DAYS)
    return min(filter(None, (days["arrives"], renewal)), default=None)


def while_incidents_last() -> date | None:
    return date.min if CollateralIncident.objects.filter(closed=None).exists() else None


def receive(day: MarketDay) -> None:
    receive_collateral(day.date)


def watch(day: MarketDay) -> None:
    watch_collateral(day.date, day.calendar, mail=not day.approve)


STEPS.add(Step("receive collateral", Stage.COLLATERAL, receive, next_change, next_change))
STEPS.add(Step("call collateral", Stage.CALLS, make_calls, next_day=next_due))
STEPS.add(Step("watch collateral", Stage.BILLING - 10, watch, next_day=while_incidents_last))
