from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from sap.core.market_time import market_day
from sap.registry.models import Participant, Party
from sap.registry.services import working_days
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL_TODOS, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import shown
from settlement.standing import api, views
from settlement.standing.models import Measure
from settlement.standing.rules import LONGEST_SUSPENSION
from settlement.standing.services import obstacles, running

ADMIN.add(path("suspend/", views.suspend, name="suspend"))
ADMIN.add(path("terminate/", views.terminate, name="terminate"))
API.add(Resource("suspensions", api.Measures))
ADMIN_MENU.add(MenuItem("Suspensions", "admin:standing_measure_changelist", "Money", "block", 60))


@TODOS.add
def suspensions_to_review(today: date) -> Iterator[Todo]:
    terminated = Measure.objects.filter(kind=Measure.Kind.TERMINATION).values("participant")
    for measure in Measure.objects.filter(end=None).exclude(participant__in=terminated):
        code, limit = measure.participant_id, working_days().after(market_day(measure.start), LONGEST_SUSPENSION)
        if measure.ground in ("71(1)(a)", "71(1)(b)") and not obstacles(code, today):
            yield Todo(f"{code} is suspended, but has paid and is secured: reinstate?", admin_url(measure), urgent=True)
        else:
            text = f"{code} is suspended; after {LONGEST_SUSPENSION} working days it may be terminated"
            yield Todo(text, admin_url(measure), limit, limit < today)


@PORTAL_TODOS.add
def own_standing(party: Party, today: date) -> Iterator[Todo]:
    for measure in running(party.code) if isinstance(party, Participant) else ():
        text = f"Read the notice of your {measure.kind} from {shown(measure.start)}"
        yield Todo(text, reverse("portal:document", args=[measure.notice_id]), urgent=True)
