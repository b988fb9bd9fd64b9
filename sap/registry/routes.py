from collections.abc import Iterator
from datetime import date

from sap.registry import api
from sap.registry.models import BankAccountChange
from sap.web.hooks import ADMIN_MENU, API, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url

API.add(Resource("participants", api.Participants))
API.add(Resource("tsos", api.Tsos))
API.add(Resource("zones", api.Zones))
API.add(Resource("borders", api.Borders))
API.add(Resource("border-shares", api.BorderShares))
API.add(Resource("bank-account-changes", api.BankAccountChanges))

for title, model, icon in (
    ("Participants", "participant", "storefront"),
    ("TSOs", "tso", "cell_tower"),
    ("Borders", "border", "swap_horiz"),
    ("Sharing keys", "bordershare", "pie_chart"),
    ("Zones", "zone", "map"),
    ("Tax rates", "taxrate", "percent"),
    ("Bank account changes", "bankaccountchange", "verified_user"),
    ("Holidays", "holiday", "event"),
    ("Operator", "operator", "apartment"),
):
    ADMIN_MENU.add(MenuItem(title, f"admin:registry_{model}_changelist", "Master data", icon))


@TODOS.add
def bank_accounts_to_approve(today: date) -> Iterator[Todo]:
    for change in BankAccountChange.objects.filter(status=BankAccountChange.Status.WAITING):
        yield Todo(
            f"A new bank account of {change.code or 'the operator'} waits for a second person", admin_url(change)
        )
