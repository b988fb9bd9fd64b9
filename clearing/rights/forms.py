"""The portal's forms. They only gather: the services make the checks."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from clearing.auctions.models import Auction
from clearing.rights.models import Curtailment, CurtailmentRequest, Notice
from clearing.rights.services.holdings import Source
from sap.core.direction import Direction
from sap.registry.models import Border
from sap.web.pages import DayField, EurosField, MomentField

MOST_MW = 10**6


def mw_field(least: int, help_text: str = "", label: str = "MW") -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=MOST_MW, help_text=help_text)


class PickField(forms.ChoiceField):
    """Chooses by label among values of any type."""

    def __init__(self, options: Mapping[str, Any], **more: Any) -> None:
        self.options = options
        super().__init__(choices=[(label, label) for label in options], **more)

    def clean(self, value: Any) -> Any:
        return self.options[super().clean(value)]


def direction_label(direction: Direction) -> str:
    """With its border, unless that is simply named after the zones."""
    plain = set(direction.border.split("-")) == set(direction[:2])
    return str(direction) if plain else f"{direction} ({direction.border})"


def source_label(auction: str, direction: Direction) -> str:
    return f"{direction_label(direction)} of {auction}"


def return_label(source: Source, to_auction: Auction) -> str:
    return f"{source_label(source.auction, source.direction)}, to {to_auction}"


def direction_field(borders: Iterable[Border]) -> PickField:
    return PickField({direction_label(way): way for border in borders for way in border.directions})


def with_first(form: type[forms.Form], **fields: forms.Field) -> type[forms.Form]:
    """The form, led by fields whose choices depend on the user."""
    return type(form.__name__, (form,), {**fields, "field_order": list(fields)})


class ReturnForm(forms.Form):
    mw = mw_field(0, "For every hour of the later auction. It replaces an earlier return; 0 cancels it.")
    outside_reductions = forms.BooleanField(
        label="Leave out the reduction periods", required=False, help_text="On ES-FR and ES-PT only."
    )


class PeriodForm(forms.Form):
    start = MomentField(help_text="Included. A full hour, in market time.")
    end = MomentField(help_text="Excluded.")


class TransferForm(PeriodForm):
    mw = mw_field(1)
    transferee = forms.CharField(max_length=64, help_text="Its EIC or code.")


class NominationForm(PeriodForm):
    mw = mw_field(0, "It replaces what you nominated for these hours.")


class DayForm(forms.Form):
    day = DayField(label="Delivery day", required=False)


class NoticeForm(forms.Form):
    side = forms.ChoiceField(choices=Notice.Side.choices, label="Interest")
    first_day = DayField()
    last_day = DayField(help_text="Included. The notice leaves the board after it.")
    mw = mw_field(1)
    price = EurosField(label="Price (EUR/MWh)", required=False, min_value=0)
    contact = forms.CharField(max_length=200, help_text="How other participants reach you.")
    text = forms.CharField(label="Remarks", max_length=500, required=False)


def _event_field(name: str) -> Any:
    return CurtailmentRequest._meta.get_field(name).formfield(widget=forms.Textarea({"rows": 3}))  # type: ignore[union-attr]


class EventForm(forms.Form):
    event, limits, alternatives = _event_field("event"), _event_field("limits"), _event_field("alternatives")


class CurtailmentForm(EventForm, PeriodForm):
    remaining_mw = mw_field(0, "What all holders keep together.", "Remaining MW")
    reason = forms.ChoiceField(choices=Curtailment.Reason.choices)
    stage = forms.ChoiceField(choices=Curtailment.Stage.choices)

    def order_fields(self, field_order: Any) -> None:
        super().order_fields([*(field_order or ()), "start", "end", "remaining_mw", "reason", "stage"])


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=1000, help_text="The party is told this.")
