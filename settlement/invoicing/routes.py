from collections.abc import Iterator
from datetime import date

from django.db.models import Count, Q, Sum
from django.urls import path, reverse

from sap.registry.models import Participant, Party
from sap.web import hooks
from sap.web.access import allow
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, MenuItem, Resource, Todo
from sap.web.panels import Card, Figure, Figures, in_euros
from sap.web.roles import NOBODY, PARTICIPANT, READERS
from settlement.invoicing import api, views
from settlement.payments.models import OpenItem

for site, roles in ((ADMIN, READERS), (PORTAL, PARTICIPANT)):
    site.add(path("invoices/", allow(roles, write=NOBODY)(views.invoices), name="invoices"))
    site.add(path("invoices/lines/", allow(roles, write=NOBODY)(views.lines), name="invoice_lines"))
ADMIN.add(path("ledger/aged-receivables/", views.aged_receivables, name="aged_receivables"))
ADMIN.add(path("ledger/vat/", views.vat_summary, name="vat_summary"))

API.add(Resource("invoices", api.Invoices))
API.add(Resource("invoice-lines", api.Lines))
API.add(path("reports/aged-receivables/", api.AgedReceivables.as_view(), name="aged_receivables"))
API.add(path("reports/vat/", api.VatSummary.as_view(), name="vat_summary"))

ADMIN_MENU.add(MenuItem("Invoices", "admin:invoices", "Billing", "receipt_long", order=20))
ADMIN_MENU.add(MenuItem("Invoice lines", "admin:invoice_lines", "Billing", "list", order=21))
ADMIN_MENU.add(MenuItem("Aged receivables", "admin:aged_receivables", "Ledger", "hourglass_bottom", order=30))
ADMIN_MENU.add(MenuItem("VAT summary", "admin:vat_summary", "Ledger", "percent", order=40))
PORTAL_MENU.add(MenuItem("Invoices", "portal:invoices", order=60))


@hooks.TODOS.add
def overdue(today: date) -> Iterator[Todo]:
    late = OpenItem.objects.filter(open__gt=0, due__lt=today).aggregate(count=Count("pk"), cents=Sum("open"))
    if count := late["count"]:
        text = f"{in_euros(late['cents'])} is overdue on {count} invoice{'s' * (count > 1)}"
        yield Todo(text, reverse("admin:aged_receivables"), urgent=True)


@hooks.PANELS.add
def open_amounts(today: date) -> Iterator[Figures]:
    sums = OpenItem.objects.exclude(open=0).aggregate(
        unpaid=Sum("open", filter=Q(open__gt=0), default=0),
        late=Sum("open", filter=Q(open__gt=0, due__lt=today), default=0),
        payouts=-Sum("open", filter=Q(open__lt=0), default=0),
    )
    late = f"{in_euros(sums['late'])} overdue" if sums["late"] else "Nothing overdue"
    yield Figures(
        [
            Figure("To be received", in_euros(sums["unpaid"]), late, reverse("admin:aged_receivables")),
            Figure("To be paid out", in_euros(sums["payouts"]), "To TSOs and holders", reverse("admin:party_accounts")),
        ]
    )


@hooks.PORTAL_TODOS.add
def invoices_to_pay(party: Party, today: date) -> Iterator[Todo]:
    collected = isinstance(party, Participant) and party.pays_by == Participant.PaysBy.ACCOUNT
    for item in OpenItem.objects.filter(party=party.ledger_key, open__gt=0):
        amount, late = f"{in_euros(item.open)} on {item.pk}", item.due < today
        text = f"{amount} will be collected from your business account" if collected and not late else f"Pay {amount}"
        yield Todo(text, reverse("portal:document", args=[item.pk]), item.due, urgent=late)


@hooks.PORTAL_PANELS.add
def own_invoices(party: Party, today: date) -> list[Card]:
    return views.invoice_chart(party.invoices.all()) if isinstance(party, Participant) else []
