"""Disputes in the portal."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from sap.web.access import allow, participant_of
from sap.web.lists import list_page
from sap.web.pages import EurosField, form_page
from sap.web.panels import Col, in_euros, shown
from sap.web.roles import NOBODY, PARTICIPANT
from settlement.disputes.services import DISPUTE_WORKING_DAYS, disputable, raise_dispute
from settlement.payments.screens import ChoosingForm, Data, document_column, text_field, today

RULE = f"You can dispute an invoice within {DISPUTE_WORKING_DAYS} working days of its date. It stays due (HAR 66)."


class DisputeForm(ChoosingForm):
    invoice = forms.ChoiceField()
    amount = EurosField(label="Amount in dispute, with VAT (EUR)")
    nature = text_field("What is wrong", "Name the lines, hours and prices that you dispute.")


@allow(PARTICIPANT, write=NOBODY)
def disputes(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Raised", "raised"),
        document_column(request, "Invoice", "invoice_id"),
        Col("In dispute", "amount", "money"),
        Col("Nature", "nature"),
        Col("Status", "get_status_display"),
        Col("Difference", lambda row: row.difference or None, "money"),
        document_column(request, "Decision", "letter_id"),
    ]
    return list_page(
        request,
        "Disputes",
        participant_of(request.user).disputes.all(),
        columns,
        search=["invoice__number", "nature"],
        empty="You have disputed nothing.",
        intro=RULE,
        links=[("Dispute an invoice", reverse("portal:raise_dispute"))],
    )


@allow(PARTICIPANT)
def new_dispute(request: HttpRequest) -> HttpResponse:
    participant, day = participant_of(request.user), today()
    recent = [(d.number, f"{d} of {shown(d.issued)}, {in_euros(d.total)}") for d in disputable(participant.code, day)]

    def act(data: Data) -> str:
        dispute = raise_dispute(participant, data["invoice"], data["amount"], data["nature"], request.user, day)
        return f"We have your dispute, and aim to resolve it by {shown(dispute.resolve_by)}."

    return form_page(
        request,
        "Dispute an invoice",
        act,
        back=reverse("portal:disputes"),
        form=DisputeForm,
        initial={"choices": {"invoice": recent}},
        submit="Send",
        intro=RULE + ("" if recent else " None of your invoices is that recent."),
    )
