"""Curtailments in the portal: TSOs request them, and holders see what they lose."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from clearing.rights import forms, panels
from clearing.rights.models import Curtailment, CurtailmentRequest
from clearing.rights.services import requests
from clearing.rights.services.curtailing import curtailments_concerning
from sap.registry.models import DIRECTION, Party
from sap.web.access import allow, has_role, participant_of, tso_of
from sap.web.lists import list_page
from sap.web.pages import form_page, panels_page
from sap.web.panels import Col, Facts
from sap.web.roles import NOBODY, PARTIES, TSO

TERMS = [
    panels.DIRECTION,
    *panels.PERIOD,
    Col("Remaining MW", "remaining_mw", "number"),
    Col("Reason", "get_reason_display"),
    Col("Stage", "get_stage_display"),
]
EVENT = ("event", "limits", "alternatives")


def _party(request: HttpRequest) -> Party:
    return tso_of(request.user) if has_role(request.user, TSO) else participant_of(request.user)


def curtailment_url(code: str) -> str:
    return reverse("portal:curtailment", args=[code])


def request_url(row: CurtailmentRequest) -> str:
    return reverse("portal:curtailment_request", args=[row.pk])


@allow(PARTIES, write=NOBODY)
def curtailments(request: HttpRequest) -> HttpResponse:
    columns = [Col("Curtailment", "code", link=lambda row: curtailment_url(row.code)), *TERMS]
    return list_page(
        request,
        "Curtailments",
        curtailments_concerning(_party(request)).order_by("-start", "code"),
        [*columns, Col("Invoked by", "invoked_by_id")],
        search=["code", "description"],
        filters={"Border": "border", "Reason": "reason"},
        intro="Open one to see what is lost and kept.",
        empty="No curtailment concerns you.",
        links=[
            ("Request a curtailment", reverse("portal:new_curtailment_request")),
            ("Your requests", reverse("portal:curtailment_requests")),
        ],
    )


@allow(PARTIES, write=NOBODY)
def curtailment(request: HttpRequest, code: str) -> HttpResponse:
    party, back = _party(request), ("Curtailments", reverse("portal:curtailments"))
    row = get_object_or_404(curtailments_concerning(party), code=code)
    return panels_page(request, f"Curtailment {row}", panels.curtailment_panels(party, row), parent=back)


@allow(TSO, write=NOBODY)
def own_requests(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        "Curtailment requests",
        CurtailmentRequest.objects.filter(tso=tso_of(request.user)),
        [Col("Request", "code", link=request_url), *TERMS, panels.STATE],
        filters={"Border": "border", "State": "status"},
        empty="You have requested no curtailment.",
        links=[("Request a curtailment", reverse("portal:new_curtailment_request"))],
        parent=("Curtailments", reverse("portal:curtailments")),
    )


@allow(TSO)
def new_request(request: HttpRequest) -> HttpResponse:
    tso = tso_of(request.user)

    def act(data: dict[str, Any]) -> HttpResponse:
        asked = CurtailmentRequest(tso=tso, **dict(zip(DIRECTION, data.pop("direction"), strict=True)), **data)
        return redirect(request_url(requests.request_curtailment(asked, user=request.user, now=timezone.now())))

    return form_page(
        request,
        "Request a curtailment",
        act,
        back=reverse("portal:curtailments"),
        form=forms.with_first(
            forms.CurtailmentForm, direction=forms.direction_field(requests.borders_of_tso(tso.code))
        ),
        submit="Send to the operator",
        intro="The triggering event is published. What you do not know of it yet is due within 24 hours (HAR 57(3)).",
    )


def _own_request(request: HttpRequest, pk: int) -> tuple[CurtailmentRequest, Facts]:
    row = get_object_or_404(CurtailmentRequest, pk=pk, tso=tso_of(request.user))
    more = {"Details due by": row.details_due, "Decided": row.decided_at, "Answer": row.answer}
    facts = [("State", panels.STATE.of(row)), *panels.terms_of(row), ("Triggering event", row.description)]
    return row, Facts("", [*facts, ("Requested", row.sent_at), *(pair for pair in more.items() if pair[1])])


@allow(TSO, write=NOBODY)
def own_request(request: HttpRequest, pk: int) -> HttpResponse:
    row, facts = _own_request(request, pk)
    links = [("Describe the event", reverse("portal:describe_event", args=[pk]))] if row.stands else []
    if row.status == CurtailmentRequest.Status.PENDING:
        links.append(("Withdraw", reverse("portal:withdraw_curtailment_request", args=[pk])))
    elif Curtailment.objects.filter(code=row.code).exists():
        links.append(("See the effect", curtailment_url(row.code)))
    back = ("Curtailment requests", reverse("portal:curtailment_requests"))
    return panels_page(request, f"Request {row}", [facts], links=links, parent=back)


@allow(TSO)
def describe(request: HttpRequest, pk: int) -> HttpResponse:
    row, _ = _own_request(request, pk)

    def act(data: dict[str, Any]) -> str:
        requests.describe_event(pk, data, user=request.user, now=timezone.now())
        return "The triggering event is updated."

    initial = {name: getattr(row, name) for name in EVENT}
    title = f"Triggering event of {row}"
    return form_page(request, title, act, back=request_url(row), form=forms.EventForm, initial=initial, submit="Save")


@allow(TSO)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    row, facts = _own_request(request, pk)

    def act(_: dict[str, Any]) -> str:
        return f"{requests.withdraw_request(pk, user=request.user, now=timezone.now())} is withdrawn."

    return form_page(request, f"Withdraw {row}", act, back=request_url(row), submit="Withdraw", panels=[facts])
