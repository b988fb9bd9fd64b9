from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from sap.core.market_time import ONE_DAY, add_months
from sap.registry.models import MarketClock
from sap.registry.services import last_day_reached, working_days
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PANELS, TODOS, MenuItem, Resource, Todo
from sap.web.panels import Figure, Figures, shown
from settlement.cycle import api, views
from settlement.cycle.models import BillingRun
from settlement.cycle.services.approval import next_billing_month
from settlement.cycle.services.completeness import coverage

ADMIN.add(path("month-end/", views.month_end, name="month_end"))
ADMIN.add(path("month-end/draft/", views.draft, name="draft_month"))
ADMIN.add(path("month-end/run-the-market/", views.run_market, name="run_market"))
ADMIN.add(path("month-end/hold/", views.hold, name="hold_border"))
ADMIN.add(path("month-end/hold/<int:pk>/release/", views.release, name="release_border"))
ADMIN.add(path("month-end/drafts/<int:pk>/pdf/", views.draft_pdf, name="draft_pdf"))
ADMIN.add(path("billing-runs/", views.billing_runs, name="billing_runs"))
ADMIN.add(path("billing-runs/<int:pk>/", views.billing_run, name="billing_run"))
ADMIN.add(path("billing-runs/<int:pk>/submit/", views.submit, name="submit_run"))
ADMIN.add(path("billing-runs/<int:pk>/send-back/", views.send_back, name="send_back_run"))
ADMIN.add(path("billing-runs/<int:pk>/approve/", views.approve, name="approve_run"))

API.add(path("market/", api.Market.as_view(), name="market"))
API.add(Resource("billing-runs", api.BillingRuns))
API.add(Resource("drafts", api.Drafts))
API.add(Resource("held-borders", api.HeldBorders))

ADMIN_MENU.add(MenuItem("Month end", "admin:month_end", "Work", "event_available", order=20))
ADMIN_MENU.add(MenuItem("Billing runs", "admin:billing_runs", "Billing", "fact_check", order=0))

NAMED_SERIES = 4


@TODOS.add
def month_end(today: date) -> Iterator[Todo]:
    calendar, url = working_days(), reverse("admin:month_end")
    waiting = list(BillingRun.objects.exclude(status=BillingRun.Status.ISSUED).exclude(digest=""))
    for run in waiting:
        due = None if run.correction else calendar.invoice_day(run.month)
        need = "review" if run.status == BillingRun.Status.DRAFT else "a second person's approval"
        yield Todo(f"{views.run_title(run)} waits for {need}", views.run_url(run), due, bool(due and due < today))
    if (month := next_billing_month()) is None:
        yield Todo("Upload the market's files, then run it", reverse("admin:upload"))
        return
    due, delivery = calendar.invoice_day(month), add_months(month, -1)
    if all(run.correction for run in waiting):
        yield Todo(f"Bill {month:%B %Y} by its invoice day", url, due, urgent=due < today)
    if lacking := [one.series for one in coverage(delivery, today) if one.has_gaps]:
        more = f" and {len(lacking) - NAMED_SERIES} more" if lacking[NAMED_SERIES:] else ""
        yield Todo(f"Inputs of {delivery:%B} are missing for {', '.join(lacking[:NAMED_SERIES])}{more}", url, due)


@TODOS.add
def days_to_run(today: date) -> Iterator[Todo]:
    clock = MarketClock.objects.first()
    if clock and clock.day < today and not clock.waiting_for:
        yield Todo(f"Run the market: it stands at the end of {shown(clock.day - ONE_DAY)}", reverse("admin:run_market"))


@PANELS.add
def calendar_figures(today: date) -> Iterator[Figures]:
    if month := next_billing_month():
        day, url = working_days().invoice_day(month), reverse("admin:month_end")
        yield Figures(
            [
                Figure("Next invoice day", shown(day), f"Billing month {month:%B %Y}", url),
                Figure("Market run up to", shown(last_day_reached()), "Payments, auctions and billing", url),
            ]
        )
