"""What Celery beat starts."""

from django.utils import timezone

from clearing.rights.services.clock import tick
from sap.core.market_time import market_day
from sap.documents.storage import store_missing
from sap.tasks import task
from settlement.cycle.services.running import run_until


@task
def daily_run() -> str:
    """Runs through today without approving anything, and gives what it waits for."""
    now = timezone.now()
    outcome = run_until(market_day(now), now)
    store_missing()
    return outcome.waiting_for


@task
def rights_clock() -> None:
    tick(timezone.now())
