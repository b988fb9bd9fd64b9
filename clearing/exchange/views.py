"""The portal's pages for IEC 62325 documents."""

from contextlib import suppress
from datetime import date
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from clearing.auctions.models import Allocation, Auction, Bid, unsealed
from clearing.exchange.models import Message
from clearing.exchange.services.publishing import allocation_results, rights_file
from clearing.exchange.services.receiving import receive
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, market_day
from sap.files.reading import limits
from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.web.access import allow, has_role, participant_of, visible
from sap.web.lists import list_page
from sap.web.pages import DayField, download, form_page, panels_page
from sap.web.panels import Col, Facts
from sap.web.roles import NOBODY, PARTICIPANT, READERS

TITLE = "XML messages"


class SendForm(forms.Form):
    file = forms.FileField(label="Document", help_text="A Bid_MarketDocument or a Schedule_MarketDocument.")


class DayForm(forms.Form):
    day = DayField(label="Delivery day")


def uploaded(data: dict[str, Any]) -> Blob:
    return Blob(data["file"].name, data["file"].read(limits.MESSAGE_BYTES + 1))


def _verdict(message: Message) -> str:
    return "Accepted" if message.accepted else "Rejected"


def readable_messages(user: Any) -> QuerySet[Message]:
    """A participant's own. Staff cannot read bids before their auction closes, unless they brought them in."""
    rows = visible(Message.objects.defer("content", "acknowledgement"), user, participant="participant")
    if not has_role(user, READERS):
        return rows
    still_open = Message.auctions.through.objects.exclude(unsealed(timezone.now()))
    return rows.filter(Q(user=user) | ~Q(pk__in=still_open.values("message")))


def _own(request: HttpRequest, number: int) -> Message:
    return get_object_or_404(readable_messages(request.user), pk=number)


@allow(PARTICIPANT, write=NOBODY)
def messages(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Received", "received_at", link=lambda row: reverse("portal:message", args=[row.pk])),
        Col("Kind", lambda row: row.get_kind_display()),
        Col("mRID", "mrid"),
        Col("Revision", "revision", "number"),
        Col("Answer", _verdict),
    ]
    return list_page(
        request,
        TITLE,
        readable_messages(request.user),
        columns,
        search=["mrid"],
        empty="You have sent no documents yet.",
        intro="Bids and nominations that you sent as IEC 62325 documents, here or through the API.",
        links=[
            ("Send a document", reverse("portal:send_message")),
            ("Allocation result", reverse("portal:allocation_result_xml")),
            ("Rights document", reverse("portal:choose_rights_document")),
        ],
    )


@allow(PARTICIPANT, write=NOBODY)
def message(request: HttpRequest, number: int) -> HttpResponse:
    row = _own(request, number)
    facts = [("Received", row.received_at), ("mRID", row.mrid), ("Revision", row.revision)]
    facts += [(_verdict(row), line) for line in row.outcome.splitlines()]
    links = [
        (name.title(), reverse(f"portal:message_{name}", args=[number])) for name in ("acknowledgement", "original")
    ]
    title = f"{row}: {_verdict(row).lower()}"
    return panels_page(request, title, [Facts("", facts)], links=links, parent=(TITLE, reverse("portal:messages")))


def _file(request: HttpRequest, number: int, part: str) -> HttpResponse:
    file = getattr(_own(request, number), part)
    return download(file.data, file.name)


@allow(PARTICIPANT, write=NOBODY)
def message_file(request: HttpRequest, number: int, part: str) -> HttpResponse:
    return _file(request, number, part)


@allow(READERS, write=NOBODY)
def archived_file(request: HttpRequest, number: int, part: str) -> HttpResponse:
    return _file(request, number, part)


@allow(PARTICIPANT)
def send_message(request: HttpRequest) -> HttpResponse:
    def send(data: dict[str, Any]) -> HttpResponse:
        row = receive(uploaded(data), sender=participant_of(request.user), user=request.user, now=timezone.now())
        return redirect("portal:message", row.pk)

    intro = "It is accepted or rejected as a whole, and you get an acknowledgement either way."
    return form_page(
        request, "Send a document", send, back=reverse("portal:messages"), form=SendForm, submit="Send", intro=intro
    )


def _auction_form(participant: Participant) -> type[forms.Form]:
    bid, won = (model.objects.filter(participant=participant).values("auction") for model in (Bid, Allocation))
    closed = Auction.objects.exclude(status=Auction.Status.ANNOUNCED).filter(Q(pk__in=bid) | Q(pk__in=won))

    class AuctionForm(forms.Form):
        auction = forms.ModelChoiceField(closed.order_by("-bidding_closes"), empty_label=None)

    return AuctionForm


@allow(PARTICIPANT)
def allocation_result(request: HttpRequest) -> HttpResponse:
    participant = participant_of(request.user)

    def fetch(data: dict[str, Any]) -> HttpResponse:
        file = next(allocation_results(data["auction"], timezone.now(), participant))
        return download(file.data, file.name)

    intro = "What you won in an auction that you took part in, hour by hour, as an AllocationResult_MarketDocument."
    form, back = _auction_form(participant), reverse("portal:messages")
    return form_page(request, "Allocation result", fetch, back=back, form=form, submit="Download", intro=intro)


@allow(PARTICIPANT)
def rights_document(request: HttpRequest) -> HttpResponse:
    def fetch(data: dict[str, Any]) -> HttpResponse:
        return _rights_download(request, data["day"])

    return form_page(
        request,
        "Rights document",
        fetch,
        back=reverse("portal:messages"),
        form=DayForm,
        initial={"day": market_day(timezone.now()) + 2 * ONE_DAY},
        submit="Download",
        intro="Your MW in each hour of a day, as a Rights_MarketDocument (HAR 47).",
    )


@allow(PARTICIPANT, write=NOBODY)
def rights_document_of(request: HttpRequest, day: str) -> HttpResponse:
    form = DayForm({"day": day})
    with suppress(Refusal):
        if form.is_valid():
            return _rights_download(request, form.cleaned_data["day"])
    raise Http404


def _rights_download(request: HttpRequest, day: date) -> HttpResponse:
    if file := rights_file(day, participant_of(request.user), timezone.now()):
        return download(file.data, file.name)
    raise Refusal(f"You hold no rights on {day}.", "Choose another day.")
