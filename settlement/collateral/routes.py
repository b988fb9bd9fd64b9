from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import path, reverse
from django.utils import timezone

from sap.registry.models import Participant, Party
from sap.registry.services import restricted_participants, working_days
from sap.web import hooks
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import Figure, Figures, in_euros
from settlement.collateral import api, rules, views
from settlement.collateral.models import ChangeRequest, Collateral, CollateralIncident, Demand
from settlement.collateral.services.calls import waiting_incidents
from settlement.collateral.services.credit import current_limits
from settlement.collateral.services.deposits import held_guarantees
from settlement.payments import screens

RENEWAL_WARNING = timedelta(days=30)

PORTAL.add(path("collateral/", views.collateral, name="collateral"))
PORTAL.add(path("collateral/request/<slug:kind>/", views.collateral_request, name="collateral_request"))
ADMIN.add(path("exposure/", views.exposure, name="exposure"))
ADMIN.add(path("exposure/notices/", views.give_notice, name="notify_shortfalls"))
ADMIN.add(path("exposure/of/<str:code>/", views.credit, name="credit"))

API.add(Resource("credit-limits", api.CreditLimits))
API.add(Resource("collateral", api.Collaterals))
API.add(Resource("collateral-requests", api.CollateralRequests))
API.add(Resource("collateral-incidents", api.CollateralIncidents))
API.add(Resource("collateral-calls", api.Calls))
API.add(Resource("payment-incidents", api.PaymentIncidents))

PORTAL_MENU.add(MenuItem("Collateral", "portal:collateral", order=72))
ADMIN_MENU.add(MenuItem("Exposure", "admin:exposure", "Money", "monitoring", 0))
for title, model, icon in (
    ("Collateral", "collateral", "shield"),
    ("Collateral requests", "changerequest", "move_to_inbox"),
    ("Collateral incidents", "collateralincident", "gpp_maybe"),
    ("Payment incidents", "paymentincident", "report"),
    ("Calls", "call", "call_received"),
):
    ADMIN_MENU.add(MenuItem(title, f"admin:collateral_{model}_changelist", "Money", icon, 40))


def _renewals(today: date, **only: Party) -> Iterator[tuple[Collateral, date]]:
    calendar = working_days()
    for row in held_guarantees().filter(valid_until__lte=today + RENEWAL_WARNING, **only):
        if row.undrawn:
            yield row, calendar.after(row.guarantee.valid_until, -rules.RENEWAL_WORKING_DAYS)


@hooks.TODOS.add
def collateral_deadlines(today: date) -> Iterator[Todo]:
    for incident in waiting_incidents():
        text = f"Decide the call on {incident.participant_id}'s collateral for {incident.item_id}; the run waits"
        yield Todo(text, admin_url(incident), incident.registered, urgent=True)
    for request in ChangeRequest.objects.filter(status=ChangeRequest.Status.WAITING):
        text = f"Answer {request.participant_id}: {request.get_kind_display().lower()}, {in_euros(request.amount)}"
        yield Todo(text, admin_url(request), request.answer_by, request.answer_by <= today)
    barred = restricted_participants(timezone.now())
    for short in CollateralIncident.objects.filter(closed=None).exclude(participant__in=barred):
        late, missing = short.deadline < today, f"{in_euros(short.remaining)} of collateral"
        text = f"has not provided {missing}: suspend?" if late else f"must provide {missing}"
        yield Todo(f"{short.participant_id} {text}", admin_url(short), short.deadline, late)
    for demand in Demand.objects.filter(outstanding__gt=0):
        text = f"The bank of guarantee {demand.guarantee_id} owes {in_euros(demand.outstanding)} on {demand}"
        yield Todo(text, admin_url(demand), demand.expected_by, demand.expected_by < today)
    for row, last_day in _renewals(screens.today()):
        yield Todo(f"{row.participant_id}'s guarantee {row} must be renewed", admin_url(row), last_day)


@hooks.PORTAL_TODOS.add
def own_collateral_deadlines(party: Party, today: date) -> Iterator[Todo]:
    if not isinstance(party, Participant):
        return
    for short in party.collateral_incidents.filter(closed=None):
        text = f"Increase your collateral by {in_euros(short.remaining)}"
        yield Todo(text, reverse("portal:collateral"), short.deadline, urgent=True)
    renew = reverse("portal:collateral_request", args=[ChangeRequest.Kind.RENEWAL])
    for row, last_day in _renewals(screens.today(), participant=party):
        yield Todo(f"Renew or replace guarantee {row}", renew, last_day, last_day <= today)


@hooks.PORTAL_PANELS.add
def own_credit_limit(party: Party, today: date) -> Iterator[Figures]:
    if isinstance(party, Participant):
        limit = current_limits([party.code], screens.today())[party.code].limit
        yield Figures([Figure("Credit limit", in_euros(limit), "How it is made up", reverse("portal:collateral"))])
