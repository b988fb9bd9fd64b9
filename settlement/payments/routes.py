from collections.abc import Iterator
from datetime import date

from django.urls import path

from sap.registry.services import working_days
from sap.web.hooks import ADMIN_MENU, API, PORTAL, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url
from sap.web.panels import in_euros
from settlement.payments import api, views
from settlement.payments.models import OpenItem
from settlement.payments.rules import last_day_to_pay

PORTAL.add(path("payments/in-advance/", views.pay_in_advance, name="pay_in_advance"))

API.add(Resource("open-items", api.OpenItems))
API.add(Resource("payments", api.Payments))
API.add(Resource("advance-payments", api.AdvancePayments))

ADMIN_MENU.add(MenuItem("Open items", "admin:payments_openitem_changelist", "Money", "pending_actions", 10))
ADMIN_MENU.add(MenuItem("Payments received", "admin:payments_payment_changelist", "Money", "payments", 11))
ADMIN_MENU.add(MenuItem("Advance payments", "admin:payments_advancepayment_changelist", "Billing", "fast_forward", 80))
ADMIN_MENU.add(MenuItem("Interest rates", "admin:payments_interestrate_changelist", "Master data", "percent"))


@TODOS.add
def notices_running_out(today: date) -> Iterator[Todo]:
    calendar = working_days()
    for item in OpenItem.objects.filter(open__gt=0, noticed_on__isnull=False, incidents=None):
        text = f"{item.participant_id} has notice to pay {in_euros(item.open)} on {item}"
        yield Todo(text, admin_url(item), item.noticed_on and last_day_to_pay(item.noticed_on, calendar))
