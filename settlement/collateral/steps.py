from django.db.models import Min

from sap.days import STEPS, MarketDay, Stage, Step, Waiting
from settlement.collateral.models import Collateral
from settlement.collateral.services.calls import call_collateral, items_to_call
from settlement.collateral.services.deposits import receive_collateral


def make_calls(day: MarketDay) -> None:
    items = items_to_call(day.date, day.calendar)
    if items and not day.approve:
        raise Waiting(f"approval of the call on collateral for {', '.join(map(str, items))}")
    for item in items:
        call_collateral(item, day.date)


STEPS.add(
    Step(
        "receive collateral",
        Stage.COLLATERAL,
        lambda day: receive_collateral(day.date),
        lambda: Collateral.objects.aggregate(first=Min("received"))["first"],
    )
)
STEPS.add(Step("call collateral", Stage.CALLS, make_calls))
