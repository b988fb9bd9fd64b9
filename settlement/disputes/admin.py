"""Deciding disputes."""

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from sap.web.model_admin import SapAdmin, button
from sap.web.pages import EurosField
from sap.web.panels import in_euros, shown
from sap.web.roles import FINANCE, OFFICE
from settlement.disputes import services
from settlement.disputes.models import Dispute
from settlement.payments.screens import ChoosingForm, Data, ReasonForm, participant_field, text_field, today


class UpholdForm(ChoosingForm):
    direction = forms.TypedChoiceField(
        choices=[(-1, "We refund the participant"), (1, "The participant pays more")], coerce=int
    )
    amount = EurosField(label="Difference with VAT (EUR)", min_value=0)
    carried_by = forms.ChoiceField(label="Settled by", required=False)
    concerns = forms.ChoiceField(choices=services.Concerns.choices, help_text="Sets the VAT of a note of its own.")
    reason = text_field("Reasons")


class WrittenDisputeForm(forms.Form):
    participant = participant_field()
    invoice = forms.CharField(max_length=40)
    amount = EurosField(label="Amount in dispute (EUR)")
    nature = text_field("Nature of the dispute")


def is_open(dispute: Dispute) -> bool:
    return dispute.status == Dispute.Status.OPEN


def proposal(dispute: Dispute) -> Data:
    later = [(d.number, f"{d} of {shown(d.issued)}, {in_euros(d.total)}") for d in services.later_invoices(dispute)]
    carriers = [("", "A note of its own, on the operator's account"), *later]
    return {"amount": dispute.amount, "choices": {"carried_by": carriers}}


@admin.register(Dispute)
class DisputeAdmin(SapAdmin):
    list_display = ("__str__", "participant", "amount", "raised", "resolve_by", "status", "difference")
    list_filter = ("status", "raised")
    search_fields = ("invoice__number", "participant__code", "participant__name", "nature")

    def detail_fields(self, request: HttpRequest, row: Dispute) -> list[str]:
        return [name for name in super().detail_fields(request, row) if getattr(row, name)]

    @button(
        "Uphold",
        OFFICE,
        form=UpholdForm,
        when=is_open,
        initial=proposal,
        intro="If an input was wrong, first correct it and issue the correction, then name that document here: the "
        "TSOs bear the difference. Use a note of its own only where no input changes. Interest follows either way.",
    )
    def uphold(self, request: HttpRequest, row: Dispute, data: Data) -> str:
        how = {"carried_by": data["carried_by"], "concerns": data["concerns"]}
        difference = data["direction"] * data["amount"]
        dispute = services.uphold_dispute(row.pk, difference, data["reason"], request.user, today(), **how)
        return f"Upheld. {dispute.settled_by} settles the difference."

    @button("Reject", OFFICE, form=ReasonForm, when=is_open, intro="The participant gets these reasons in a letter.")
    def reject(self, request: HttpRequest, row: Dispute, data: Data) -> str:
        return f"Rejected by {services.reject_dispute(row.pk, data['reason'], request.user, today()).letter}."

    @button("Enter a dispute", FINANCE, form=WrittenDisputeForm, on_list=True, intro="For one that came by letter.")
    def enter(self, request: HttpRequest, row: None, data: Data) -> str:
        claim = (data["participant"], data["invoice"], data["amount"], data["nature"])
        return f"{services.raise_dispute(*claim, request.user, today())} is open."
