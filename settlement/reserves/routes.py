from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from sap.core.market_time import month_label, month_of
from sap.web.hooks import (
    ADMIN,
    ADMIN_MENU,
    API,
    PORTAL,
    PORTAL_MENU,
    PUBLIC,
    PUBLIC_MENU,
    TODOS,
    MenuItem,
    Resource,
    Todo,
)
from sap.web.model_admin import admin_url
from settlement.reserves import api, views
from settlement.reserves.models import ReserveMonth
from settlement.reserves.services.figures import months_to_settle
from settlement.reserves.services.reports import report_due, reports_on

ADMIN.add(path("reserves/drafts/<str:month>/<str:tso>/", views.draft, name="balancing_draft"))
PORTAL.add(path("balancing/", views.statements, name="balancing"))
PUBLIC.add(path("balancing-reports/", views.reports, name="forecast_reports"))
PUBLIC.add(path("balancing-reports/<str:number>.pdf", views.report, name="forecast_report"))
API.add(Resource("balancing-months", api.BalancingMonths))
API.add(Resource("forecast-reports", api.ForecastReports))

PORTAL_MENU.add(MenuItem("Balancing", "portal:balancing", order=70))
PUBLIC_MENU.add(
    MenuItem(
        "Forecast reports", "public:forecast_reports", order=71, description="What the allocation to reserves gained."
    )
)
for title, model, icon in (
    ("Monthly settlements", "reservemonth", "handshake"),
    ("Reserve curtailments", "reservecurtailment", "content_cut"),
    ("Firmness costs", "firmnesscost", "request_quote"),
):
    ADMIN_MENU.add(MenuItem(title, f"admin:reserves_{model}_changelist", "Balancing", icon))


@TODOS.add
def balancing_work(today: date) -> Iterator[Todo]:
    records = ReserveMonth.objects.in_bulk()
    for month in months_to_settle(before=month_of(today)):
        record = records.get(month)
        if not record or record.obstacle or not record.settled_on:
            url = admin_url(record) if record else reverse("admin:reserves_reservemonth_draft")
            yield Todo(f"Balancing capacity of {month_label(month)} is to be settled", url)
    if (quarter := report_due(today)) and not reports_on(quarter):
        yield Todo(f"The forecast report on {quarter.label} is due", reverse("admin:reserves_reservemonth_report"))
