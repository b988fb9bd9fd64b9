"""The notice board in the portal."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from clearing.rights import forms, panels
from clearing.rights.models import Notice
from clearing.rights.services.notices import board, post_notice, remove_notice
from clearing.rights.views.holdings import parent
from sap.registry.models import DIRECTION, Border
from sap.web.access import allow, participant_of
from sap.web.lists import list_page
from sap.web.pages import form_page
from sap.web.panels import Col, Listing
from sap.web.roles import NOBODY, PARTICIPANT

COLUMNS = [
    Col("Participant", "participant.name"),
    Col("Interest", "get_side_display"),
    panels.DIRECTION,
    Col("First day", "first_day"),
    Col("Last day", "last_day"),
    Col("MW", "mw", "number"),
    Col("EUR/MWh", "price", "money"),
    Col("Contact", "contact"),
    Col("Remarks", "text"),
]


@allow(PARTICIPANT, write=NOBODY)
def notices(request: HttpRequest) -> HttpResponse:
    own = participant_of(request.user).code

    def removal_url(notice: Notice) -> str:
        return reverse("portal:remove_notice", args=[notice.pk]) if notice.participant_id == own else ""

    return list_page(
        request,
        "Notice board",
        board(timezone.localdate()),
        [*COLUMNS, Col("Action", lambda notice: removal_url(notice) and "Take down", link=removal_url)],
        search=["participant__name", "text"],
        filters={"Border": "border", "Interest": "side"},
        intro="Who would buy or sell rights. A notice is no contract, and the platform does not vouch for it (HAR 44).",
        empty="The board is empty.",
        links=[("Post a notice", reverse("portal:new_notice"))],
        parent=parent(),
    )


@allow(PARTICIPANT)
def new_notice(request: HttpRequest) -> HttpResponse:
    def act(data: dict[str, Any]) -> str:
        way = dict(zip(DIRECTION, data.pop("direction"), strict=True))
        post_notice(
            Notice(participant=participant_of(request.user), **way, **data), user=request.user, now=timezone.now()
        )
        return "Your notice is on the board."

    form = forms.with_first(forms.NoticeForm, direction=forms.direction_field(Border.objects.all()))
    intro = "Every participant will see it, with your company's name."
    return form_page(
        request, "Post a notice", act, back=reverse("portal:notices"), form=form, submit="Post", intro=intro
    )


@allow(PARTICIPANT)
def take_down(request: HttpRequest, pk: int) -> HttpResponse:
    notice = get_object_or_404(Notice, pk=pk, participant=participant_of(request.user))

    def act(_: dict[str, Any]) -> str:
        remove_notice(pk, user=request.user, now=timezone.now())
        return "Your notice is taken down."

    shown = [Listing("", COLUMNS, [notice])]
    return form_page(
        request, "Take a notice down", act, back=reverse("portal:notices"), submit="Take down", panels=shown
    )
