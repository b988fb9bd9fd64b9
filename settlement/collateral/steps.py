from django.db.models import Min

from sap.days import STEPS, MarketDay, Stage, Step, Waiting
from settlement.collateral.models import Collateral
from settlement.collateral.services.calls import call_collateral, register_incidents, waiting_incidents
from settlement.collateral.services.deposits import receive_collateral
from settlement.collateral.services.incidents import watch_collateral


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


STEPS.add(
    Step(
        "receive collateral",
        Stage.COLLATERAL,
        lambda day: receive_collateral(day.date),
        lambda: Collateral.objects.aggregate(first=Min("received"))["first"],
    )
)
STEPS.add(Step("call collateral", Stage.CALLS, make_calls))
STEPS.add(
    Step(
        "watch collateral",
        Stage.BILLING - 10,
        lambda day: watch_collateral(day.date, day.calendar, mail=not day.approve),
    )
)
