"""The demo's fees: an approved year with its invoices, one under review, and a cost pool that a TSO joins."""

from collections.abc import Sequence
from datetime import date, timedelta

from fees.demo.budget import load, load_budget
from fees.demo.council import Council, morning
from fees.services.drafting import draft
from fees.services.invoicing import invoice_fees, settle_pools
from fees.services.pools import share_costs
from fees.services.record import record_earlier_approval
from sap.core.market_time import add_months, month_of, months_between
from sap.demo.scenes import SCENES, Scene, Stage
from sap.documents.models import Document
from sap.registry.models import Tso
from sap.registry.services import working_days
from sap.web.access import tso_of
from settlement.payments.models import OpenItem, Payment
from settlement.payments.services.receipts import book_payments

MILLIONS = {"AT": 9, "BE": 12, "CZ": 11, "DE": 84, "FR": 68, "HU": 10}
CONSUMPTION_GWH = {"APG": 64_000, "CEPS": 61_000, "MAVIR": 43_000}


def _pay(invoices: Sequence[Document], today: date) -> None:
    """Each TSO pays on the due date."""
    for item in OpenItem.objects.filter(document__in=invoices, due__lt=today):
        paid = {"date": item.due, "amount": item.open, "reference": item.pk, "booked": True}
        book_payments([Payment.objects.create(code=f"PAY-{item}", tso=item.tso, **paid)], item.due)


def fees(stage: Stage) -> None:
    today, calendar, council = stage.today, working_days(), Council(stage.users["finance"])
    last_month = month_of(today) if calendar.invoice_day(today) < today else add_months(today, -1)
    first = last_month.year - 1
    countries = set(Tso.objects.values_list("country", flat=True))
    load(populations=[{"country": code, "population": MILLIONS.get(code, 10) * 10**6} for code in sorted(countries)])
    for age, year in enumerate(range(first, today.year + 2)):
        load_budget(year, age, council.operator)
    decided = morning(date(first - 1, 10, 15))
    record_earlier_approval(draft(first, now=decided), at=decided, today=today, minutes="an invented meeting, item 4")
    for year in range(first + 1, today.year + 1):
        council.approve(year)
    for month in months_between(date(last_month.year, 1, 1), last_month):
        _pay(invoice_fees(calendar.invoice_day(month), notify=False), today)
    report = council.review(today.year + 1, today, tso_of(stage.users["council"]).code)
    stage.say(f"{report} waits for an answer from finance and for the council login's vote: /admin/fees/report/")


def cost_pool(stage: Stage) -> None:
    pool, earlier = "Allocation optimiser (invented)", stage.today - timedelta(120)
    *founders, joiner = ({"pool": pool, "tso": tso, "consumption_gwh": gwh} for tso, gwh in CONSUMPTION_GWH.items())
    load(cost_pools=[{"pool": pool, "amount": "640000.00"}], cost_pool_members=founders)
    share_costs(now=morning(earlier), user=stage.users["finance"])
    _pay(settle_pools(earlier, notify=False), stage.today)
    load(cost_pool_members=[joiner])
    share_costs(now=morning(stage.today, -1), user=stage.users["finance"])


SCENES.add(Scene("fee reports and fee invoices", fees))
SCENES.add(Scene("a balancing cost pool", cost_pool))
