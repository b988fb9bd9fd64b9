from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.core.money import grouped
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.panels import Card, Col, Figure, Figures, Listing, Panel
from sap.web.roles import APPROVER, FINANCE, OFFICE
from settlement.reserves.models import FirmnessCost, ReserveCurtailment, ReserveMonth
from settlement.reserves.rules.report import report_period
from settlement.reserves.services.reports import publish_report
from settlement.reserves.services.statements import open_month, propose, settle_month, statements_of

OWED = "A positive amount is owed by the TSO."


def today() -> date:
    return market_day(timezone.now())


class MonthForm(forms.Form):
    month = forms.DateField(
        label="Delivery month",
        help_text="As 2025-03.",
        input_formats=["%Y-%m"],
        widget=forms.TextInput({"type": "month"}),
    )


class ReportForm(forms.Form):
    period = forms.CharField(label="Quarter or year", help_text="As 2025-Q1 or 2025.", max_length=7)


@admin.register(ReserveMonth)
class ReserveMonthAdmin(SapAdmin):
    list_display = ("__str__", "settled_on", "income", "day_ahead", "deficit", "obstacle")
    fields = ("settled_on",)

    @button("Draft a month", FINANCE, form=MonthForm, on_list=True, intro="Shows what its statements would hold.")
    def draft(self, request: HttpRequest, row: None, data: dict[str, Any]) -> HttpResponse:
        return redirect(admin_url(open_month(data["month"])))

    @button("Issue statements", APPROVER, intro="They are numbered, booked and mailed, and cannot be changed.")
    def settle(self, request: HttpRequest, row: ReserveMonth, data: dict[str, Any]) -> str:
        issued = settle_month(row.month, today(), notify=True)
        return f"Issued: {', '.join(each.number for each in issued)}." if issued else "Nothing was left to settle."

    @button("Publish a forecast report", OFFICE, form=ReportForm, on_list=True, intro="It appears on the public site.")
    def report(self, request: HttpRequest, row: None, data: dict[str, Any]) -> str:
        return f"{publish_report(report_period(data['period']), today())} is published."

    def panels(self, request: HttpRequest, row: ReserveMonth) -> Iterator[Panel]:
        yield from self._proposal(row)
        columns = [
            Col("Number", "number", link=lambda each: reverse("admin:documents_document_change", args=[each.number])),
            Col("TSO", "tso_id"),
            Col("Issued", "issued"),
            Col("Due", "due"),
            Col("Total (EUR)", "total", "money", total=True),
        ]
        yield Listing("Issued statements", columns, statements_of(row.month), "None yet.", OWED)

    def _proposal(self, row: ReserveMonth) -> Iterator[Panel]:
        try:
            proposal = propose(row.month, today())
        except Refusal as refusal:
            yield from (Card("The month cannot be settled", str(problem)) for problem in refusal.problems)
            return
        titles = {"day_ahead": "Would have earned day-ahead", "income": "Earned from reserves", "deficit": "Deficit"}
        yield Figures([Figure(title, grouped(proposal.assessment[name]), "EUR") for name, title in titles.items()])
        by_border = [Col("Border", "border"), *(Col(titles[name], name, "money") for name in ("day_ahead", "income"))]
        yield Listing("Comparison with the day-ahead market", by_border, proposal.assessment["borders"])
        columns = [
            Col("TSO", "party.name"),
            Col("Draft", lambda _: "PDF", link=lambda d: reverse("admin:balancing_draft", args=[row, d.party.code])),
            Col("Total (EUR)", "total", "money", total=True),
        ]
        yield Listing("To be issued", columns, proposal.drafts, "Nothing: the statements hold all that is due.", OWED)


@admin.register(ReserveCurtailment)
class ReserveCurtailmentAdmin(FactAdmin):
    list_display = ("code", "from_zone", "to_zone", "start", "end", "remaining_percent", "reason", "requested_by")
    search_fields = ("code",)


@admin.register(FirmnessCost)
class FirmnessCostAdmin(FactAdmin):
    list_display = ("curtailment", "tso", "amount", "shared_regionally")
