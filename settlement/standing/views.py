"""The forms that suspend and terminate. An incident links to them with its participant and ground."""

from collections.abc import Callable

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from sap.web.access import allow
from sap.web.model_admin import admin_url
from sap.web.pages import MomentField, form_page
from sap.web.roles import OFFICE
from settlement.payments.screens import participant_field, text_field
from settlement.standing import rules, services
from settlement.standing.models import Measure, ground_choices


class SuspensionForm(forms.Form):
    participant = participant_field()
    ground = forms.ChoiceField(choices=ground_choices(rules.SUSPENSION))
    reason = text_field("Reasons", "The notice states them.")
    start = MomentField(label="Takes effect", required=False, help_text="At once, if left empty.")


class TerminationForm(SuspensionForm):
    ground = forms.ChoiceField(choices=ground_choices(rules.TERMINATION))
    start = MomentField(
        label="Takes effect",
        required=False,
        help_text="If left empty, when the ground's notice period has run from today: "
        + ", ".join(f"{g.notice_working_days} working days under {a}" for a, g in rules.TERMINATION.items()),
    )


def _decide(
    request: HttpRequest, title: str, impose: Callable[..., Measure], form: type[forms.Form], intro: str
) -> HttpResponse:
    return form_page(
        request,
        f"{title} a participant",
        lambda data: redirect(admin_url(impose(user=request.user, now=timezone.now(), **data))),
        back=reverse("admin:standing_measure_changelist"),
        form=form,
        initial={name: request.GET.get(name) for name in ("participant", "ground")},
        submit=title,
        intro=intro,
    )


@allow(OFFICE)
def suspend(request: HttpRequest) -> HttpResponse:
    intro = "No bids, returns or transfers; and no remuneration, unless its rights are paid or secured (HAR 71)."
    return _decide(request, "Suspend", services.suspend, SuspensionForm, intro)


@allow(OFFICE)
def terminate(request: HttpRequest) -> HttpResponse:
    intro = "This cannot be undone. Under HAR 72(3) and 73(5) the remaining instalments lapse; else they stay due."
    return _decide(request, "Terminate", services.terminate, TerminationForm, intro)
