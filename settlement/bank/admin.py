"""Bank statements, the matching queue and payment runs in the admin."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from sap.documents.wording import in_fours
from sap.registry.models import Participant, Tso
from sap.web.model_admin import SapAdmin, admin_url, button
from sap.web.pages import DayField, EurosField
from sap.web.panels import Col, Listing, in_euros
from sap.web.roles import APPROVER, FINANCE, OFFICE
from settlement.bank.models import Line, PaymentRun, Payout, Statement
from settlement.bank.services import payouts, queue
from settlement.bank.services.matches import possible_matches
from settlement.payments.screens import (
    ChoosingForm,
    Data,
    PartyField,
    ReasonForm,
    document_column,
    participant_field,
    today,
)


@admin.register(Statement)
class StatementAdmin(SapAdmin):
    list_display = ("date", "identifier", "account", "opening", "closing", "entries")
    list_filter = ("date",)
    search_fields = ("identifier", "account")
    exclude = ("fingerprint",)

    def links(self, request: HttpRequest, row: Statement | None) -> list[tuple[str, str]]:
        return (
            [] if row else [("Upload", reverse("admin:upload")), ("All lines", reverse("admin:bank_line_changelist"))]
        )

    def panels(self, request: HttpRequest, row: Statement) -> list[Listing]:
        columns = [
            Col("Date", "date", link=admin_url),
            Col("Counterparty", "name"),
            Col("Text", "text"),
            Col("Amount", "amount", "money", total=True),
            Col("Status", "get_status_display"),
            Col("Note", "note"),
        ]
        return [Listing("Lines", columns, row.lines.order_by("pk"), "Nothing moved.")]


class AssignForm(forms.Form):
    participant = participant_field(required=False)
    tso = PartyField(Tso.objects.all(), label="or TSO", required=False)
    invoice = forms.CharField(required=False, max_length=40, help_text="Without one, the oldest are settled first.")
    deposit = forms.BooleanField(required=False, label="It is a deposit: all of it goes to the business account")


class MatchForm(ChoosingForm):
    match = forms.ChoiceField(label="It is")


class SplitForm(forms.Form):
    amount = EurosField(label="Amount to split off (EUR)")


def parked(line: Line) -> bool:
    return line.status == Line.Status.PARKED


def came_in(line: Line) -> bool:
    return parked(line) and line.amount > 0


def sender(line: Line) -> Data:
    return {"participant": Participant.objects.filter(iban=line.iban).first()} if line.iban else {}


@admin.register(Line)
class LineAdmin(SapAdmin):
    list_display = ("date", "name", "amount", "text", "status", "note")
    list_filter = ("status", "date")
    search_fields = ("name", "iban", "text", "end_to_end", "bank_reference")

    def detail_fields(self, request: HttpRequest, row: Line) -> list[str]:
        return [name for name in super().detail_fields(request, row) if getattr(row, name)]

    @button(
        "Assign to a party",
        FINANCE,
        form=AssignForm,
        when=came_in,
        initial=sender,
        intro="It is booked as that party's payment, and counts from the line's own date for interest.",
    )
    def assign(self, request: HttpRequest, row: Line, data: Data) -> str:
        party = queue.one_party(data["participant"], data["tso"])
        return queue.assign(row.pk, party, request.user, today(), number=data["invoice"], deposit=data["deposit"]).note

    @button(
        "Match",
        FINANCE,
        form=MatchForm,
        when=lambda line: parked(line) and bool(possible_matches(line)),
        initial=lambda line: {"choices": {"match": [(match.key, match.label) for match in possible_matches(line)]}},
        intro="These payouts, demands, payments and lines have a fitting amount.",
    )
    def match(self, request: HttpRequest, row: Line, data: Data) -> str:
        return queue.match_with(row.pk, data["match"], request.user, today()).note

    @button("Send back", FINANCE, when=came_in, intro="The next payment run returns it to the account it came from.")
    def refund(self, request: HttpRequest, row: Line, data: Data) -> str:
        return queue.send_back(row.pk, request.user).note

    @button("Split", FINANCE, form=SplitForm, when=parked, intro="Both parts stay in the queue.")
    def split(self, request: HttpRequest, row: Line, data: Data) -> HttpResponse:
        return redirect(admin_url(queue.split_line(row.pk, data["amount"], request.user)))

    @button(
        "Book as our own",
        FINANCE,
        form=ReasonForm,
        when=parked,
        intro="For bank charges, tax paid, and whatever else concerns no participant or TSO.",
    )
    def own(self, request: HttpRequest, row: Line, data: Data) -> str:
        queue.book_as_own(row.pk, data["reason"], request.user, today())
        return "Booked as the operator's own."

    @button(
        "Undo the match",
        FINANCE,
        form=ReasonForm,
        when=queue.can_undo,
        intro="Its booking is reversed, and what it paid is open again.",
    )
    def undo(self, request: HttpRequest, row: Line, data: Data) -> str:
        queue.undo_match(row.pk, data["reason"], request.user, today())
        return "The line is back in the queue."


class PrepareForm(forms.Form):
    execution = DayField(label="Execution date", required=False, help_text="The next working day, if left empty.")
    due_by = DayField(label="Only what is due by", required=False)


def waits(run: PaymentRun) -> bool:
    return run.status == PaymentRun.Status.WAITING


@admin.register(PaymentRun)
class PaymentRunAdmin(SapAdmin):
    list_display = ("__str__", "execution", "total", "status", "prepared_by", "decided_by")
    list_filter = ("status", "execution")
    search_fields = ("payouts__name", "payouts__text")

    def get_queryset(self, request: HttpRequest) -> QuerySet[PaymentRun]:
        return super().get_queryset(request).defer("file")

    def links(self, request: HttpRequest, row: PaymentRun | None) -> list[tuple[str, str]]:
        if row is None:
            return [("All payouts", reverse("admin:bank_payout_changelist"))]
        return [("Download pain.001", reverse("admin:payment_file", args=[row.pk]))] if row.sha256 else []

    def panels(self, request: HttpRequest, row: PaymentRun) -> Iterator[Any]:
        columns = [
            Col("Payout", str, link=admin_url),
            Col("To", "name"),
            Col("IBAN", lambda payout: in_fours(payout.iban)),
            document_column(request, "For", "item_id"),
            Col("Amount", "amount", "money", total=True),
            Col("Status", "get_status_display"),
        ]
        yield Listing("Payouts", columns, row.payouts.order_by("pk"))

    @button(
        "Prepare a payment run",
        FINANCE,
        form=PrepareForm,
        on_list=True,
        intro="It takes all that is owed and not held. A second person approves it.",
    )
    def prepare(self, request: HttpRequest, row: None, data: Data) -> HttpResponse:
        return redirect(admin_url(payouts.prepare_run(request.user, timezone.now(), **data)))

    @button("Approve", APPROVER, when=waits, intro="The payment file is written, and its documents count as paid out.")
    def approve(self, request: HttpRequest, row: PaymentRun, data: Data) -> str:
        run = payouts.approve_run(row.pk, request.user, timezone.now())
        return f"{in_euros(run.total)} is approved. Download the file, and upload it to the bank once."

    @button("Cancel", OFFICE, when=waits, intro="Its payouts go back to what is owed.")
    def cancel(self, request: HttpRequest, row: PaymentRun, data: Data) -> str:
        payouts.cancel_run(row.pk, request.user, timezone.now())
        return "The run is cancelled."


@admin.register(Payout)
class PayoutAdmin(SapAdmin):
    list_display = ("__str__", "name", "text", "amount", "status", "confirmed_on")
    list_filter = ("status",)
    search_fields = ("name", "iban", "text")

    @button(
        "The bank rejected it",
        APPROVER,
        form=ReasonForm,
        when=lambda payout: payout.status == Payout.Status.SENT,
        intro="Only on the bank's word that it will not execute this transfer: the amount can then be paid out again.",
    )
    def rejected(self, request: HttpRequest, row: Payout, data: Data) -> str:
        payouts.mark_rejected(row.pk, data["reason"], request.user, today())
        return "The amount is owed again."
