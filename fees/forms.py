"""The forms of the budget and the council."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms

from fees.models import Ballot, FeeYear, Vote
from fees.rules import what_if
from fees.rules.basis import Basis, number_text
from sap.core.market_time import FIRST_YEAR, LAST_YEAR
from sap.core.money import percent
from sap.files.column_types import CONTROL_CHARACTERS
from sap.web.pages import DayField

LONGEST_TEXT = 5000


class Prose(forms.CharField):
    widget = forms.Textarea

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=LONGEST_TEXT, **options)

    def to_python(self, value: Any) -> str:
        return CONTROL_CHARACTERS.sub(" ", super().to_python(value) or "")


def _choices(values: Iterable[str]) -> list[tuple[str, str]]:
    return [(value, value) for value in values]


def _percent_field(label: str, **options: Any) -> forms.DecimalField:
    return forms.DecimalField(label=label, min_value=0, max_value=100, decimal_places=4, **options)


class CopyForm(forms.Form):
    target = forms.IntegerField(label="To the year", min_value=FIRST_YEAR, max_value=LAST_YEAR)
    uplift_percent = forms.DecimalField(
        label="Raise every cost by (%)", min_value=-100, max_value=1000, decimal_places=4, initial=0
    )


class NoteForm(forms.Form):
    justification = Prose(label="Note to the council", required=False, help_text="What has changed, and why.")


class DraftForm(NoteForm):
    year = forms.ModelChoiceField(FeeYear.objects.all(), empty_label=None)
    field_order = ["year"]


class UpdateForm(forms.Form):
    effective = DayField(label="Applies from", help_text="New borders and keys count from this day.")
    justification = Prose(help_text="In detail (SAP 66(1)). It is printed in the report.")


class OpenVoteForm(forms.Form):
    subject = forms.ChoiceField(label="Vote on", choices=Ballot.Subject.choices)
    last_day = DayField(required=False, help_text="Ten working days from now, if empty.")
    advice = Prose(label="The operator's advice", required=False)


class VoteForm(forms.Form):
    choice = forms.ChoiceField(label="Your vote", choices=[("", ""), *Vote.Choice.choices])
    comment = Prose(required=False, help_text="If you are against: what would you propose instead?")


class AnswerForm(forms.Form):
    upheld = forms.TypedChoiceField(
        label="Assessment",
        choices=[("", ""), ("no", "Not upheld: the figure stands"), ("yes", "Upheld: the report will be revised")],
        coerce=lambda word: word == "yes",
    )
    text = Prose(label="Answer")


def discrepancy_form(figures: Mapping[str, str]) -> type[forms.Form]:
    class DiscrepancyForm(forms.Form):
        figure = forms.ChoiceField(choices=[(label, f"{label}: {value}") for label, value in figures.items()])
        text = Prose(label="What is wrong")

    return DiscrepancyForm


class WhatIfForm(forms.Form):
    """Its groups of fields are the parts of the page."""

    TOGETHER = (("first", "second"), ("joiner", "side", "part"))

    def __init__(self, basis: Basis, data: Any = None) -> None:
        super().__init__(data)
        self.basis, period = basis, basis.latest
        tsos = sorted({stake.tso for key in period.keys.values() for stake in key})
        self.sides = {f"{b}, {s.side} side": (b, s.side) for b, key in sorted(period.keys.items()) for s in key}
        self.mixes = {f"mix_{index}": task for index, task in enumerate(basis.sap_tasks)}
        for name, task in self.mixes.items():
            self.fields[name] = _percent_field(task, initial=number_text(period.mix[task]))
        limited = [task for task in basis.sap_tasks if period.uses[task].borders]
        self.tsos = tsos
        self.fields |= {
            "without_borders": self._ticks("Borders to leave out", sorted(period.keys)),
            "without_tsos": self._ticks("TSOs to leave out", tsos, "A border goes with the last TSO of a side."),
            "first": self._tso("TSO on one side"),
            "second": self._tso("TSO on the other side"),
            "tasks": self._ticks("It also uses", limited, "It always uses the tasks that serve all borders."),
            "joiner": self._tso("TSO that joins"),
            "side": forms.ChoiceField(label="On", choices=_choices(["", *self.sides]), required=False),
            "part": _percent_field("Its part of that side (%)", required=False),
        }
        if not limited:
            del self.fields["tasks"]

    @staticmethod
    def _ticks(label: str, values: Iterable[str], help_text: str = "") -> forms.Field:
        options: dict[str, Any] = {"label": label, "help_text": help_text, "required": False}
        return forms.MultipleChoiceField(choices=_choices(values), widget=forms.CheckboxSelectMultiple, **options)

    @staticmethod
    def _tso(label: str) -> forms.Field:
        widget = forms.TextInput({"list": "tsos", "placeholder": "a TSO, or a new name"})
        return forms.CharField(label=label, max_length=64, required=False, widget=widget)

    @property
    def groups(self) -> dict[str, dict[str, Any]]:
        """Each in the shape that the template of fields takes for a form."""
        names = {
            "Another mix: the border key's part (%)": list(self.mixes),
            "A border or a TSO less": ["without_borders", "without_tsos"],
            "A border more": ["first", "second", "tasks"],
            "A TSO more": ["joiner", "side", "part"],
        }
        return {title: {"visible_fields": [self[n] for n in of if n in self.fields]} for title, of in names.items()}

    def clean(self) -> None:
        for names in self.TOGETHER:
            empty = [name for name in names if self.cleaned_data.get(name, False) in ("", None)]
            for name in empty if len(empty) < len(names) else ():
                self.add_error(name, "Fill this in too, or empty the fields beside it.")

    def _known(self, name: str) -> str:
        typed = self.cleaned_data[name]
        return next((tso for tso in self.tsos if tso.casefold() == typed.casefold()), typed)

    def variation(self) -> Basis:
        data = self.cleaned_data
        mix: dict[str, Decimal] = {t: data[n] for n, t in self.mixes.items() if data[n] != self.basis.latest.mix[t]}
        basis = what_if.without_borders(self.basis.with_mix(mix), data["without_borders"])
        basis = what_if.without_tsos(basis, data["without_tsos"])
        if data["first"]:
            basis = what_if.with_border(basis, self._known("first"), self._known("second"), data.get("tasks", ()))
        if data["joiner"]:
            basis = what_if.with_tso(basis, self._known("joiner"), *self.sides[data["side"]], percent(data["part"]))
        return basis
