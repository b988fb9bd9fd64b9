"""A participant's requests, as forms."""

from typing import Any

from django import forms

from sap.files.column_types import Code
from sap.web.pages import DayField, EurosField
from settlement.collateral.models import ChangeRequest, Collateral
from settlement.payments.screens import ChoosingForm, participant_field

Kind = ChangeRequest.Kind


class GuaranteeForm(ChoosingForm):
    guarantee = forms.CharField(label="Guarantee number", max_length=Code.max_length)
    amount = EurosField(label="Amount (EUR)")
    valid_until = DayField()
    bank = forms.CharField(max_length=200)
    bank_address = forms.CharField(label="Bank's address", max_length=200)
    bank_country = forms.CharField(label="Bank's country", max_length=2, help_text="Two letters, such as LU.")
    rating = forms.CharField(label="Bank's long-term rating", max_length=10, help_text="BBB+ or Baa1 at the least.")
    affiliated = forms.BooleanField(label="The bank is an affiliate of ours", required=False)


class RenewalForm(ChoosingForm):
    guarantee = forms.ChoiceField()
    amount = EurosField(label="Amount guaranteed (EUR)", help_text="The same as before, or more.")
    valid_until = DayField(label="Now valid until")


class ReleaseForm(ChoosingForm):
    guarantee = forms.ChoiceField()
    amount = EurosField(label="Decrease by (EUR)")


class WithdrawalForm(ChoosingForm):
    amount = EurosField(label="Amount (EUR)")


FORMS = {
    Kind.GUARANTEE: GuaranteeForm,
    Kind.RENEWAL: RenewalForm,
    Kind.RELEASE: ReleaseForm,
    Kind.WITHDRAWAL: WithdrawalForm,
}


def choices_for(kind: str, participant: str) -> dict[str, Any]:
    if kind not in (Kind.RENEWAL, Kind.RELEASE):
        return {}
    own = Collateral.objects.filter(participant=participant, form=Collateral.Form.GUARANTEE)
    return {"guarantee": [(row.code, f"{row} {row.bank}, until {row.valid_until}") for row in own]}


class DecreaseForm(forms.Form):
    """For a request that reached finance in writing."""

    participant = participant_field()
    guarantee = forms.CharField(required=False, max_length=Code.max_length, help_text="Leave it empty for cash.")
    amount = EurosField(label="Amount (EUR)")


class AcceptanceForm(forms.Form):
    """What only a person who holds the guarantee can check (HAR 21(1), 21(2), 21(4))."""

    template = forms.BooleanField(label="It follows the template, is in English, and covers all auctions")
    drawing = forms.BooleanField(label="It is payable on first demand, and allows partial and multiple drawing")
    irrevocable = forms.BooleanField(label="It is irrevocable, unconditional and not transferable")
    content = forms.BooleanField(label="It names us, our account, the participant and the bank, and the terms above")
    original = forms.BooleanField(label="We hold the signed original, or it has a qualified electronic signature")

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.initial["is_decrease"]:
            self.fields = {}
