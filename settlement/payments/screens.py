"""What the screens and API resources about money share."""

from datetime import date
from typing import Any

from django import forms
from django.db.models import Model
from django.http import HttpRequest
from django.utils import timezone

from sap.documents.links import document_url
from sap.registry.models import Participant
from sap.web.panels import Col
from settlement.payments.services.items import books_day

Data = dict[str, Any]


def today() -> date:
    return books_day(timezone.now())


def text_field(label: str, help_text: str = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, max_length=2000, widget=forms.Textarea({"rows": 4}))


class ReasonForm(forms.Form):
    reason = text_field("Reasons")


class PartyField(forms.ModelChoiceField):
    def label_from_instance(self, row: Model) -> str:
        return f"{row.pk} {getattr(row, 'name', '')}"


def participant_field(**options: Any) -> PartyField:
    return PartyField(Participant.objects.all(), **options)


class ChoosingForm(forms.Form):
    """Its choices depend on a party or a row; `initial` gives them by field, under "choices"."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for name, offered in self.initial["choices"].items():
            self.fields[name].choices = offered  # type: ignore[attr-defined]


def document_column(request: HttpRequest, title: str, attribute: str) -> Col:
    column = Col(title, attribute)
    return Col(title, attribute, link=lambda row: (number := column.of(row)) and document_url(request.user, number))
