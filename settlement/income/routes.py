from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Sum
from django.urls import path, reverse

from sap.registry.models import Party, Tso
from sap.web.access import allow
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PANELS, PORTAL, PORTAL_MENU, PORTAL_PANELS, MenuItem, Resource
from sap.web.panels import Card, Figure, Figures, in_euros
from sap.web.roles import NOBODY, READERS, TSO
from settlement.income import api, views
from settlement.income.models import StatementLine

for site, roles in ((ADMIN, READERS), (PORTAL, TSO)):
    site.add(path("statements/", allow(roles, write=NOBODY)(views.statement_lines), name="statements"))
API.add(Resource("statement-lines", api.StatementLines))

ADMIN_MENU.add(MenuItem("TSO statements", "admin:statements", "Billing", "request_quote", order=30))
PORTAL_MENU.add(MenuItem("Statements", "portal:statements", order=10))


@PANELS.add
def all_income(today: date) -> list[Card]:
    return views.income_charts(StatementLine.objects.all())


@PORTAL_PANELS.add
def own_income(party: Party, today: date) -> Iterator[Any]:
    lines = StatementLine.objects.filter(tso=party.code)
    if isinstance(party, Tso) and (latest := lines.order_by("pk").last()):
        net = lines.filter(document=latest.document_id).aggregate(net=Sum("net"))["net"]
        year = views.last_year_of(lines).aggregate(net=Sum("net"))["net"]
        statement = reverse("portal:document", args=[latest.document_id])
        yield Figures(
            [
                Figure("Latest statement, net", in_euros(net), f"Billed in {latest.billing_month:%B %Y}", statement),
                Figure("Net income", in_euros(year), "Last twelve delivery months", reverse("portal:statements")),
            ]
        )
        yield from views.income_charts(lines)
