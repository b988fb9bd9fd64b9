from collections.abc import Iterator
from datetime import date

from django.urls import path

from sap.web.hooks import ADMIN_MENU, API, PORTAL, PORTAL_MENU, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import in_euros
from settlement.disputes import api, views
from settlement.disputes.models import Dispute

PORTAL.add(path("disputes/", views.disputes, name="disputes"))
PORTAL.add(path("disputes/new/", views.new_dispute, name="raise_dispute"))
API.add(Resource("disputes", api.Disputes))
PORTAL_MENU.add(MenuItem("Disputes", "portal:disputes", order=73))
ADMIN_MENU.add(MenuItem("Disputes", "admin:disputes_dispute_changelist", "Money", "forum", 50))


@TODOS.add
def disputes_to_decide(today: date) -> Iterator[Todo]:
    for dispute in Dispute.objects.filter(status=Dispute.Status.OPEN):
        text = f"Decide {dispute.participant_id}'s dispute of {in_euros(dispute.amount)} on {dispute.invoice_id}"
        yield Todo(text, admin_url(dispute), dispute.resolve_by, dispute.resolve_by <= today)
