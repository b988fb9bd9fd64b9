"""What a participant holds, day by day, and nominating it."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from clearing.rights import forms, panels
from clearing.rights.models import RightsDocument
from clearing.rights.rules.deadlines import first_transferable_day
from clearing.rights.services.documents import rights_document
from clearing.rights.services.holdings import Holding, holdings_over, hours_from
from clearing.rights.services.nominations import submit_nominations
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, YEARS, midnight
from sap.registry.models import Border
from sap.web.access import allow, participant_of
from sap.web.lists import PeriodForm, list_page
from sap.web.pages import form_page
from sap.web.panels import Col, Listing
from sap.web.roles import NOBODY, PARTICIPANT, READERS

SHOWN_NOMINATIONS = 200


def parent() -> tuple[str, str]:
    return "Rights", reverse("portal:holdings")


def _holdings_page(request: HttpRequest, title: str, participant: str, columns: list[Col], **more: Any) -> HttpResponse:
    form = PeriodForm({"first": timezone.localdate(), **request.GET.dict()})
    rows = holdings_over(hours_from(*form.days()), participant)
    intro = "Rights won, less returns, plus and minus transfers, before any curtailment."
    empty = "No rights are held in this period."
    return list_page(request, title, rows, columns, form=form, intro=intro, empty=empty, **more)


@allow(READERS, write=NOBODY)
def all_holdings(request: HttpRequest) -> HttpResponse:
    return _holdings_page(request, "Holdings", "", [Col("Participant", "participant"), *panels.HOLDING])


@allow(PARTICIPANT, write=NOBODY)
def holdings(request: HttpRequest) -> HttpResponse:
    open_from = midnight(first_transferable_day(timezone.now()))

    def transfer_url(row: Holding) -> str:
        query = urlencode({"rights": forms.source_label(row.auction, row.direction)})
        return f"{reverse('portal:new_transfer')}?{query}" if row.end > open_from else ""

    columns = [*panels.HOLDING, Col("Action", lambda row: transfer_url(row) and "Transfer", link=transfer_url)]
    pages = {
        "returns": "Returns",
        "transfers": "Transfers",
        "rights_document": "Rights document",
        "notices": "Notice board",
    }
    links = [(text, reverse(f"portal:{name}")) for name, text in pages.items()]
    return _holdings_page(request, "Rights", participant_of(request.user).code, columns, links=links)


def asked_day(query: Any, default: date) -> date:
    form = forms.DayForm(query)
    day = (form.cleaned_data["day"] or default) if form.is_valid() else None
    if day is None or day.year not in YEARS:
        raise Refusal("This is no delivery day.", "Write it as 2025-03-31.")
    return day


@allow(PARTICIPANT, write=NOBODY)
def daily_rights(request: HttpRequest) -> HttpResponse:
    participant, open_day = participant_of(request.user), first_transferable_day(timezone.now())
    day = asked_day(request.GET, open_day - ONE_DAY)
    entries = rights_document(participant.code, day)
    columns, rows = panels.hourly_rights(day, entries)
    intro = "The MW that you may nominate (PTR) or are remunerated for (FTR)."
    if day >= open_day:
        intro += " They can still change: transfers are open until noon two days before."
    if sent := RightsDocument.objects.filter(participant=participant, day=day).first():
        intro += f" Version {sent.version} was sent on {timezone.localtime(sent.sent_at):%d %b at %H:%M}."
    links = [("Nominate", reverse("portal:nominate"))]
    if entries:
        links.append(("IEC 62325 XML", reverse("portal:rights_document_xml", args=[day.isoformat()])))
    return list_page(
        request,
        f"Rights document for {day.day} {day:%B %Y}",
        rows,
        columns,
        form=forms.DayForm(initial={"day": day}),
        intro=intro,
        empty="You hold no rights for this day.",
        links=links,
        parent=parent(),
    )


@allow(PARTICIPANT)
def nominate(request: HttpRequest) -> HttpResponse:
    participant, today = participant_of(request.user), timezone.localdate()
    physical = set(Border.objects.filter(right=Border.Right.PTR).values_list("code", flat=True))
    held = {row.direction for row in holdings_over(hours_from(today), participant.code)}
    choices = {forms.direction_label(way): way for way in sorted(held) if way.border in physical}

    def act(data: dict[str, Any]) -> str:
        period = data["direction"], data["start"], data["end"], data["mw"]
        submit_nominations(participant, [period], user=request.user, now=timezone.now(), source="the portal")
        return "Your nomination is stored."

    standing = participant.nominations.filter(end__gt=midnight(today)).order_by("start")[:SHOWN_NOMINATIONS]
    columns = [panels.DIRECTION, *panels.PERIOD, Col("MW", "mw", "number")]
    return form_page(
        request,
        "Nominate",
        act,
        back=reverse("portal:nominate"),
        form=forms.with_first(forms.NominationForm, direction=forms.PickField(choices)),
        submit="Nominate",
        intro="Physical rights only, until 08:30 on the day before delivery. What you do not nominate is remunerated.",
        panels=[Listing("Your nominations from today", columns, standing, "None.")],
        parent=parent(),
    )
