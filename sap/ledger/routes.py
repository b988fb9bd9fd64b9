from datetime import date

from django.urls import path, reverse

from sap.ledger import api, views
from sap.registry.models import Party
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, PORTAL_PANELS, MenuItem, Resource
from sap.web.panels import Figures

ADMIN.add(path("ledger/trial-balance/", views.trial_balance, name="trial_balance"))
ADMIN.add(path("ledger/journal/", views.journal, name="journal"))
ADMIN.add(path("ledger/parties/", views.party_accounts, name="party_accounts"))
ADMIN.add(path("ledger/parties/<str:key>/", views.party_account, name="party_account"))
PORTAL.add(path("balance/", views.balance, name="balance"))
API.add(Resource("journal", api.Journal))
API.add(Resource("balances", api.Balances))
API.add(path("reports/trial-balance/", api.TrialBalance.as_view(), name="trial_balance"))

ADMIN_MENU.add(MenuItem("Trial balance", "admin:trial_balance", "Ledger", "balance", order=10))
ADMIN_MENU.add(MenuItem("Parties' accounts", "admin:party_accounts", "Ledger", "account_balance_wallet", order=20))
ADMIN_MENU.add(MenuItem("Journal", "admin:journal", "Ledger", "menu_book", order=60))
PORTAL_MENU.add(MenuItem("Balance", "portal:balance", order=70))


@PORTAL_PANELS.add
def balances(party: Party, today: date) -> list[Figures]:
    return [views.balance_figures(party, reverse("portal:balance"))]
