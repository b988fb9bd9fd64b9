"""Returns and transfers in the portal."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from clearing.rights import forms, panels
from clearing.rights.models import Return, TransferRequest
from clearing.rights.rules.deadlines import first_transferable_day
from clearing.rights.services import transfers as service
from clearing.rights.services.holdings import Source, holdings_over, hours_from
from clearing.rights.services.lapsing import lapse_unconfirmed
from clearing.rights.services.returns import notify_return, returnable, takes_returns
from clearing.rights.views.holdings import parent
from sap.core.market_time import midnight
from sap.web.access import allow, participant_of
from sap.web.lists import list_page
from sap.web.pages import form_page, panels_page
from sap.web.panels import Col, Facts, Listing, shown
from sap.web.roles import NOBODY, PARTICIPANT

SHOWN_LOADED = 200


@allow(PARTICIPANT, write=NOBODY)
def returns(request: HttpRequest) -> HttpResponse:
    now = timezone.now()

    def change_url(row: Return) -> str:
        rights = forms.return_label(Source(row.participant_id, row.auction_id, row.direction), row.to_auction)
        query = urlencode({"rights": rights, "mw": row.mw, "outside_reductions": row.outside_reductions})
        return f"{reverse('portal:new_return')}?{query}" if takes_returns(row.to_auction, now) else ""

    columns = [
        panels.DIRECTION,
        Col("From auction", "auction_id"),
        Col("To auction", "to_auction_id"),
        Col("MW", "mw", "number"),
        Col("Deadline", "to_auction.return_deadline"),
        panels.STATE,
        Col("Action", lambda row: change_url(row) and "Change", link=change_url),
    ]
    return list_page(
        request,
        "Returns",
        participant_of(request.user).returns.select_related("to_auction").order_by("-to_auction__first_day", "pk"),
        columns,
        search=["auction__code", "to_auction__code"],
        filters={"Border": "border", "State": "status"},
        intro="Returned rights are sold in a later auction, and earn its price. You still pay their instalments.",
        empty="You have returned no rights.",
        links=[("Return rights", reverse("portal:new_return"))],
        parent=parent(),
    )


@allow(PARTICIPANT)
def new_return(request: HttpRequest) -> HttpResponse:
    participant, now = participant_of(request.user), timezone.now()
    pairs = returnable(participant.code, now)
    for row in participant.returns.filter(to_auction__bidding_closes__gt=now).select_related("to_auction"):
        if takes_returns(row.to_auction, now):  # one that took the whole holding can still be changed
            pairs.append((Source(participant.code, row.auction_id, row.direction), row.to_auction))
    choices = {forms.return_label(*pair): pair for pair in pairs}
    back = ("Returns", reverse("portal:returns"))
    if not choices:
        return panels_page(
            request, "Return rights", [], intro="No auction takes returns of your rights now.", parent=back
        )

    def act(data: dict[str, Any]) -> str:
        source, target = data.pop("rights")
        row = notify_return(source, target.code, **data, user=request.user, now=timezone.now(), channel="the portal")
        changeable = f"You can change that until {shown(target.return_deadline)}."
        return f"Your return is {'accepted' if row else 'cancelled'}. {changeable}"

    columns = [Col("Auction", "code"), Col("First day", "first_day"), Col("Last day", "last_day")]
    targets = dict.fromkeys(target for _, target in pairs)
    return form_page(
        request,
        "Return rights",
        act,
        back=back[1],
        form=forms.with_first(forms.ReturnForm, rights=forms.PickField(choices)),
        initial=request.GET.dict(),
        submit="Notify the return",
        panels=[Listing("Auctions that take returns", [*columns, Col("Until", "return_deadline")], targets)],
        parent=back,
    )


def transfer_url(row: TransferRequest) -> str:
    return reverse("portal:transfer", args=[row.pk])


@allow(PARTICIPANT, write=NOBODY)
def transfers(request: HttpRequest) -> HttpResponse:
    lapse_unconfirmed(timezone.now())
    own = participant_of(request.user)
    terms = [Col("Transferor", "transferor_id"), Col("Transferee", "transferee_id"), panels.DIRECTION]
    terms += [Col("Auction", "auction_id"), *panels.PERIOD]
    loaded = own.transfers_given.all() | own.transfers_taken.all()
    loaded = loaded.exclude(code__startswith=TransferRequest.PREFIX).order_by("-start")[:SHOWN_LOADED]
    registered = Listing(
        "Registered by the operator", [Col("Transfer", "code"), *terms, Col("MW", "mw", "number")], loaded
    )
    return list_page(
        request,
        "Transfers",
        service.requests_of(own.code),
        [Col("Transfer", "code", link=transfer_url), *terms, Col("MWh", "mwh", "number"), panels.STATE],
        search=["auction__code", "transferor__code", "transferee__code"],
        filters={"Border": "border", "State": "status"},
        intro="The transferee must confirm within four hours, and by noon two days before delivery.",
        empty="No transfer has been notified here.",
        links=[("Transfer rights", reverse("portal:new_transfer"))],
        template="rights/transfers.html",
        registered=registered,
        parent=parent(),
    )


@allow(PARTICIPANT)
def new_transfer(request: HttpRequest) -> HttpResponse:
    code, first_day = participant_of(request.user).code, first_transferable_day(timezone.now())
    held = holdings_over(hours_from(first_day), code)
    choices = {forms.source_label(row.auction, row.direction): Source(code, row.auction, row.direction) for row in held}
    back = ("Transfers", reverse("portal:transfers"))
    if not choices:
        return panels_page(
            request, "Transfer rights", [], intro=f"You hold no rights from {shown(first_day)} on.", parent=back
        )

    def act(data: dict[str, Any]) -> str:
        period = data["start"], data["end"], data["mw"]
        sent = service.notify_transfer(
            data["rights"], data["transferee"], [period], user=request.user, now=timezone.now()
        )
        return f"Transfer {sent} is received. {sent.transferee.name} must confirm it by {shown(sent.confirm_by)}."

    chosen = [row for row in held if forms.source_label(row.auction, row.direction) == request.GET.get("rights")]
    return form_page(
        request,
        "Transfer rights",
        act,
        back=back[1],
        form=forms.with_first(forms.TransferForm, rights=forms.PickField(choices)),
        initial={"rights": request.GET.get("rights"), "start": chosen[0].start if chosen else midnight(first_day)},
        submit="Notify the transfer",
        intro="The rights pass once the transferee confirms. The instalments stay with whoever won them.",
        panels=[Listing("What you hold", panels.HOLDING, chosen)] if chosen else [],
        parent=back,
    )


def _own_request(request: HttpRequest, pk: int) -> tuple[TransferRequest, list[Any]]:
    lapse_unconfirmed(timezone.now())
    row = get_object_or_404(service.requests_of(participant_of(request.user).code), pk=pk)
    facts = [
        ("State", panels.STATE.of(row)),
        ("Transferor", f"{row.transferor.name} ({row.transferor.eic})"),
        ("Transferee", f"{row.transferee.name} ({row.transferee.eic})"),
        ("Rights", forms.source_label(row.auction_id, row.direction)),
        ("Notified", row.sent_at),
        ("Closed", row.decided_at) if row.decided_at else ("Confirm by", row.confirm_by),
        *([("Why", row.answer)] if row.answer else []),
    ]
    return row, [Facts("", facts), panels.transfer_profile(row)]


@allow(PARTICIPANT, write=NOBODY)
def transfer(request: HttpRequest, pk: int) -> HttpResponse:
    row, shown_panels = _own_request(request, pk)
    verbs = ["withdraw"] if row.transferor == participant_of(request.user) else ["confirm", "decline"]
    links = [(verb.capitalize(), reverse(f"portal:{verb}_transfer", args=[pk])) for verb in verbs]
    is_open = row.status == TransferRequest.Status.PENDING
    back = ("Transfers", reverse("portal:transfers"))
    return panels_page(request, f"Transfer {row}", shown_panels, links=links if is_open else [], parent=back)


def _answer_view(verb: str, answer: Callable[..., TransferRequest], intro: str) -> Callable[..., HttpResponse]:
    @allow(PARTICIPANT)
    def view(request: HttpRequest, pk: int) -> HttpResponse:
        row, shown_panels = _own_request(request, pk)

        def act(_: dict[str, Any]) -> str:
            closed = answer(pk, participant_of(request.user).code, user=request.user, now=timezone.now())
            return f"Transfer {closed} is {closed.status}."

        title = f"{verb} transfer {row}"
        return form_page(request, title, act, back=transfer_url(row), submit=verb, intro=intro, panels=shown_panels)

    return view


confirm_transfer = _answer_view("Confirm", service.confirm_transfer, "The rights become yours. This cannot be undone.")
decline_transfer = _answer_view("Decline", service.decline_transfer, "The rights stay with the transferor.")
withdraw_transfer = _answer_view("Withdraw", service.withdraw_transfer, "The rights stay with you.")
