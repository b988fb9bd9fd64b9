"""Invoices and their lines, for the office and for each participant; and the reports on them."""

from datetime import date
from typing import Any

from django.db.models import F, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from sap.core.money import euros
from sap.documents.links import amount_url, document_url, file_url, line_url
from sap.web.access import allow, has_role, visible
from sap.web.charts import bar_chart
from sap.web.lists import PeriodForm, list_page
from sap.web.panels import Card, Col, badge
from sap.web.roles import NOBODY, READERS
from settlement.invoicing import reports
from settlement.invoicing.models import Invoice, Line

CHARTED_MONTHS = 12


def standing(invoice: Any, today: date) -> str:
    if not invoice.open:
        return badge("Settled", "good")
    if invoice.open < 0:
        return badge("To be paid out")
    return badge("Overdue", "bad") if invoice.document.due < today else badge("Open", "warn")


def invoice_chart(invoices: QuerySet[Invoice]) -> list[Card]:
    sums = invoices.order_by("-billing_month").values_list("billing_month").annotate(Sum("charges"), Sum("credits"))
    if not (months := list(sums[:CHARTED_MONTHS])[::-1]):
        return []
    title = "Charges and credits by billing month"
    series = {"Charges": [euros(row[1]) for row in months], "Credits": [euros(row[2]) for row in months]}
    return [
        Card(title, bar_chart(title, [f"{row[0]:%b %y}" for row in months], series, size=(900, 240)), "Before VAT.")
    ]


def _party_column(user: Any) -> list[Col]:
    return [Col("Participant", "participant_id")] if has_role(user, READERS) else []


def _party_filter(user: Any) -> dict[str, str]:
    return {"Participant": "participant"} if has_role(user, READERS) else {}


def invoices(request: HttpRequest) -> HttpResponse:
    user, today = request.user, timezone.localdate()

    def amount(title: str, name: str) -> Col:
        return Col(title, name, "money", lambda row: amount_url(user, row.pk, name) if getattr(row, name) else "", True)

    rows = visible(Invoice.objects.all(), user, participant="participant").annotate(open=F("document__item__open"))
    columns = [
        Col("Number", "pk", link=lambda row: document_url(user, row.pk)),
        *_party_column(user),
        Col("Due", "document.due"),
        amount("Charges", "charges"),
        amount("VAT on charges", "charges_vat"),
        amount("Credits", "credits"),
        amount("VAT on credits", "credits_vat"),
        amount("Interest", "interest"),
        amount("Payable", "payable"),
        Col("State", lambda row: standing(row, today)),
        Col("File", lambda row: "PDF", link=lambda row: file_url(user, row.pk, "pdf")),
    ]
    return list_page(
        request,
        "Invoices",
        rows.select_related("document").defer("document__content").order_by("-document__position"),
        columns,
        search=["document__number", "document__reference", "participant__name"],
        filters={"Billing month": "billing_month", **_party_filter(user)},
        intro="In euros. Open any amount to see how it came about.",
        links=[("All lines", reverse("admin:invoice_lines" if has_role(user, READERS) else "portal:invoice_lines"))],
    )


def lines(request: HttpRequest) -> HttpResponse:
    user = request.user
    columns = [
        Col("Invoice", "invoice_id", link=lambda row: document_url(user, row.invoice_id)),
        *_party_column(user),
        Col("Kind", "get_kind_display"),
        Col("Auction", "auction"),
        Col("Border", "border"),
        Col("Direction", lambda row: row.from_zone and f"{row.from_zone} → {row.to_zone}"),
        Col("Delivery month", "delivery_month", "month"),
        Col("EUR", "amount", "money", lambda row: line_url(user, row.invoice_id, row.position), total=True),
    ]
    return list_page(
        request,
        "Invoice lines",
        visible(Line.objects.order_by("-invoice__document__position", "position"), user, participant="participant"),
        columns,
        search=["invoice__document__number", "auction", "border"],
        filters={"Delivery month": "delivery_month", "Kind": "kind", "Border": "border", **_party_filter(user)},
        intro="A charge is positive, and a credit negative. Open any amount to see how it came about.",
    )


@allow(READERS, write=NOBODY)
def aged_receivables(request: HttpRequest) -> HttpResponse:
    today = timezone.localdate()
    columns = [
        Col("Party", "name", link=lambda row: reverse("admin:party_account", args=[row["party"]])),
        *(Col(title, name, "money", total=True) for name, (title, *_) in reports.AGES.items()),
        Col("Total", "total", "money", total=True),
    ]
    intro = "What is unpaid today, in euros, by how long it has been overdue."
    rows = reports.aged_receivables(today)
    return list_page(request, "Aged receivables", rows, columns, intro=intro, empty="Nothing is unpaid.")


@allow(READERS, write=NOBODY)
def vat_summary(request: HttpRequest) -> HttpResponse:
    period = PeriodForm(request.GET)
    titles = ("Charged, net", "VAT charged", "Self-billed, net", "VAT self-billed", "VAT due")
    amounts = zip(titles, (*reports.VAT_SUMS, "vat_due"), strict=True)
    columns = [
        Col("Month of issue", "month", "month"),
        Col("Country", lambda row: row["country"] or "Other documents"),
        Col("VAT %", "vat_percent"),
        *(Col(title, name, "money", total=True) for title, name in amounts),
    ]
    intro = (
        "In euros. The net charged includes any gross-up. Fee invoices are included; dispute notes show only their VAT."
    )
    return list_page(request, "VAT summary", reports.vat_summary(*period.days()), columns, form=period, intro=intro)
