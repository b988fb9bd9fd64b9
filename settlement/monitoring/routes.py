from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from clearing.auctions.models import Auction
from sap.web.hooks import ADMIN, ADMIN_MENU, PUBLIC, PUBLIC_MENU, TODOS, MenuItem, Todo
from settlement.monitoring import services, views

FIRST_REMINDER_MONTH = 2  # December is on the TSOs' statements by then

ADMIN.add(path("monitoring/", views.reports, name="monitoring_reports"))
ADMIN.add(path("monitoring/preview/", views.preview, name="preview_monitoring"))
ADMIN.add(path("monitoring/publish/", views.publish, name="publish_monitoring"))
PUBLIC.add(path("reports/", views.public_reports, name="monitoring_reports"))
PUBLIC.add(path("reports/<str:number>.pdf", views.report, name="monitoring_report"))

ADMIN_MENU.add(MenuItem(views.TITLE, "admin:monitoring_reports", "Auctions", "monitoring"))
PUBLIC_MENU.add(MenuItem("Reports", "public:monitoring_reports", order=20, description=views.INTRO))


@TODOS.add
def report_to_publish(today: date) -> Iterator[Todo]:
    year = today.year - 1
    held = Auction.objects.filter(first_day__year=year, status=Auction.Status.CLEARED)
    done = services.published().filter(period__year=year, issued__year=today.year)
    if today.month >= FIRST_REMINDER_MONTH and held.exists() and not done.exists():
        yield Todo(f"Publish the monitoring report for {year}", reverse("admin:publish_monitoring"))
