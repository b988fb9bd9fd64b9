"""What people type about an auction."""

from collections.abc import Iterable
from typing import Any

from django import forms

from clearing.auctions.models import Contestation
from clearing.auctions.services.bidding import HIGHEST_PRICE, MOST_BIDS, MOST_MW
from clearing.auctions.services.contesting import STATEMENT
from clearing.auctions.timetable import Timeframe
from sap.core.direction import Direction
from sap.core.money import euros
from sap.registry.models import Border, Participant
from sap.web.pages import EurosField, MomentField

SPARE_ROWS = 5


def long_text(label: str, help_text: str = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, max_length=20_000, widget=forms.Textarea({"rows": 4}))


class DirectionField(forms.TypedChoiceField):
    def __init__(self, directions: Iterable[Direction]) -> None:
        by_value = {self.value_of(direction): direction for direction in sorted(directions)}
        choices = [(value, f"{direction} ({direction.border})") for value, direction in by_value.items()]
        super().__init__(choices=[("", ""), *choices], coerce=by_value.__getitem__)

    @staticmethod
    def value_of(direction: Direction) -> str:
        return "/".join(direction)  # no code has a slash


class LadderForm(forms.Form):
    """Rows of price and MW. They come in as `initial["ladder"]` and go out as `cleaned_data["ladder"]`."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        ladder = self.initial.get("ladder", ())
        posted = sum(name.startswith("price_") for name in self.data)
        self.count = min(max(posted, len(ladder) + SPARE_ROWS), MOST_BIDS)
        for row in range(self.count):
            price, mw = ladder[row] if row < len(ladder) else (None, None)
            self.fields[f"price_{row}"] = EurosField(
                required=False, min_value=0, max_value=euros(HIGHEST_PRICE), initial=price
            )
            self.fields[f"mw_{row}"] = forms.IntegerField(required=False, min_value=1, max_value=MOST_MW, initial=mw)
            self.fields[f"price_{row}"].widget.attrs["aria-label"] = f"Price {row + 1}"
            self.fields[f"mw_{row}"].widget.attrs["aria-label"] = f"MW {row + 1}"

    def rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"price_{row}"], self[f"mw_{row}"]) for row in range(self.count)]

    def visible_fields(self) -> list[forms.BoundField]:
        return [field for field in super().visible_fields() if not field.name.startswith(("price_", "mw_"))]

    def clean(self) -> dict[str, Any]:
        self.cleaned_data["ladder"] = ladder = []
        for row in self.rows():
            values = [self.cleaned_data.get(field.name) for field in row]
            if None not in values:
                ladder.append(tuple(values))
            elif values != [None, None] and not any(field.errors for field in row):
                self.add_error(row[values.index(None)].name, "A bid needs both a price and MW.")
        return self.cleaned_data


class OwnBidsForm(LadderForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


class DefaultBidsForm(LadderForm):
    timeframe = forms.ChoiceField(choices=[(each.value, each.title()) for each in Timeframe])

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["direction"] = DirectionField(each for border in Border.objects.all() for each in border.directions)
        if self.initial.get("ladder"):
            self.fields["timeframe"].disabled = self.fields["direction"].disabled = True


class OnBehalfForm(LadderForm):
    participant = forms.ModelChoiceField(Participant.objects.all())
    request = long_text("Request", "Who asked, how they were identified, and their telephone number (HAR 50(1)).")
    cancel = forms.BooleanField(label="Cancel its bids on this direction, and enter none", required=False)
    field_order = ["participant", "direction"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["direction"] = DirectionField(self.initial["directions"])
        self.order_fields(self.field_order)

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if not self.errors and data["cancel"] == bool(data["ladder"]):
            raise forms.ValidationError("Either enter bids, or tick the box to cancel the participant's bids.")
        return data


class ContestationForm(forms.ModelForm):
    class Meta:
        model = Contestation
        fields = STATEMENT
        widgets = {name: forms.Textarea({"rows": 5}) for name in ("reason", "evidence")}


class ReasonForm(forms.Form):
    reason = long_text("Reason", "It is published, and mailed to the participants.")


class PostponementForm(ReasonForm):
    bidding_opens = MomentField(required=False, help_text="Empty keeps it. It cannot move once bidding has opened.")
    bidding_closes = MomentField(help_text="In market time.")
    field_order = ["bidding_opens", "bidding_closes"]


class DecisionForm(forms.Form):
    decision = long_text("Grounds", "The participant is told them.")
