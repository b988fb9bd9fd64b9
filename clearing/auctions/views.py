"""A participant's pages: the calendar, its bids and default bids, its results and contestations."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from clearing.auctions import forms, panels
from clearing.auctions.models import Allocation, Auction, Bid, Offer, Submission
from clearing.auctions.services import bidding, contesting
from clearing.auctions.services.offers import offers_of
from clearing.auctions.services.results import OwnResult, own_results
from clearing.auctions.timetable import Phase
from sap.core.errors import Refusal
from sap.core.market_time import hour_start
from sap.core.money import grouped, plain
from sap.registry.models import Participant
from sap.registry.services import working_days
from sap.web.access import allow, participant_of
from sap.web.lists import list_page
from sap.web.pages import form_page, panels_page
from sap.web.panels import Col, Figure, Figures, Listing, link, shown
from sap.web.roles import NOBODY, PARTICIPANT

reads = allow(PARTICIPANT, write=NOBODY)
LADDER_PAGE = "auctions/ladder.html"


def auction_url(code: str) -> str:
    return reverse("portal:auction", args=[code])


def _specified_or_404(auction: Auction, now: datetime) -> None:
    if auction.phase(now, working_days()) == Phase.PLANNED:
        raise Http404


@reads
def auctions(request: HttpRequest) -> HttpResponse:
    own = Bid.objects.filter(auction=OuterRef("pk"), participant=participant_of(request.user))
    rows = Auction.objects.annotate(has_bids=Exists(own)).order_by("-bidding_closes", "code")
    return list_page(
        request,
        "Auctions",
        rows,
        [*panels.calendar_columns(timezone.now(), lambda row: auction_url(row.code)), Col("You bid", "has_bids")],
        search=["code"],
        filters={"Method": "method", "Status": "status"},
        links=[("Your allocations", reverse("portal:allocations")), ("Default bids", reverse("portal:default_bids"))],
    )


@reads
def auction(request: HttpRequest, code: str) -> HttpResponse:
    participant, now, row = participant_of(request.user), timezone.now(), get_object_or_404(Auction, code=code)
    if row.takes_bids(now) and not row.has_default_bids and participant.default_bids.exists():
        bidding.enter_default_bids(now)  # they count from the opening, whether or not the day has been run since
    links = [("Public page", reverse("public:auction", args=[code]))]
    if not contesting.why_not_contestable(row, participant, now):
        links.insert(0, ("Contest the results", reverse("portal:contest", args=[code])))
    parent = ("Auctions", reverse("portal:auctions"))
    return panels_page(request, code, _auction_panels(row, participant, now), links=links, parent=parent)


def _auction_panels(auction: Auction, participant: Participant, now: datetime) -> Iterator[Any]:
    yield from panels.notice_panels(auction)
    bids = bidding.standing_bids(auction, participant)
    if bids and auction.takes_bids(now) and (warning := bidding.credit_warning(auction, participant.code, now)):
        yield panels.note(warning, "warning")
    if results := own_results(auction, participant):
        yield _results_listing(results)
    if contestations := auction.contestations.filter(participant=participant):
        columns = [Col("Filed", "filed_at"), Col("Reason", "reason"), Col("Status", "get_status_display")]
        yield Listing("Your contestations", [*columns, Col("Decision", "decision")], contestations)
    yield panels.specification(auction, now)
    if auction.phase(now, working_days()) == Phase.PLANNED:
        return

    def own_bids(offered: Any) -> str:
        return "; ".join(f"{mw} MW at {plain(price)}" for price, mw in bids.get(offered.offer.direction, ()))

    def action(offered: Any) -> str:
        text = "Change" if offered.offer.direction in bids else "Bid"
        return link(text, reverse("portal:bid", args=[offered.offer.pk]))

    more = [Col("Your bids", own_bids), *([Col("Action", action)] if auction.takes_bids(now) else [])]
    yield from panels.offer_panels(auction, offers_of(auction), now, more)
    if submissions := auction.submissions.filter(participant=participant):
        columns = [
            Col("Number", "number", link=lambda row: reverse("portal:acknowledgement", args=[row.number])),
            Col("Received", "received_at"),
            Col("Through", "get_channel_display"),
            Col("Registered", lambda row: not row.refusal),
        ]
        yield Listing("Acknowledgements", columns, submissions)


def _own_result_url(row: Any) -> str:
    return reverse("portal:auction_result", args=[row.auction_id, row.border_id, row.from_zone_id])


def _results_listing(results: list[OwnResult]) -> Listing:
    def why(own: OwnResult) -> str:
        lost = any(outcome.won < outcome.mw for outcome in own.outcomes)
        return link("Why did my bid lose?" if lost else "Details", _own_result_url(own.result))

    columns = [
        Col("Direction", lambda own: str(own.result.direction)),
        Col("Asked MW", lambda own: sum(outcome.mw for outcome in own.outcomes), "number", total=True),
        Col("Won MW", lambda own: own.allocation.mw if own.allocation else 0, "number", total=True),
        Col("Price (EUR/MWh)", "result.price", "money"),
        Col("Amount due (EUR)", "allocation.amount", "money", total=True),
        Col("Instalment (EUR)", "instalment", "money", total=True),
        Col("Your bids", why),
    ]
    return Listing("Your results", columns, results, note="Amounts are before tax. The last instalment takes the rest.")


@reads
def auction_result(request: HttpRequest, code: str, border: str, from_zone: str) -> HttpResponse:
    results = own_results(get_object_or_404(Auction, code=code), participant_of(request.user))
    own = next((r for r in results if (r.result.border_id, r.result.from_zone_id) == (border, from_zone)), None)
    if own is None:
        raise Http404
    result, won = own.result, own.allocation
    figures = [
        Figure("Marginal price", grouped(result.price), "EUR/MWh"),
        Figure("You won", f"{won.mw if won else 0:,} MW", f"of {result.allocated_mw:,} MW allocated"),
        Figure("Amount due", grouped(won.amount if won else 0), f"EUR for {won.mwh if won else 0:,} MWh"),
    ]
    columns = [
        Col("Price (EUR/MWh)", "price", "money"),
        Col("Asked MW", "mw", "number"),
        Col("Won MW", "won", "number"),
    ]
    shown_panels = [Figures(figures), Listing("Your bids", [*columns, Col("Why", "why")], own.outcomes, "No bids.")]
    if own.price_parts:
        shown_panels.append(panels.price_division(result.direction, own.price_parts))
    if own.bands:
        columns = [Col("From", lambda band: hour_start(band.start)), Col("Until", lambda band: hour_start(band.end))]
        shown_panels.append(Listing("Your MW in each hour", [*columns, Col("MW", "mw", "number")], own.bands))
    links = [("Bid curve", panels.public_result_url(code, result.direction))]
    title = f"Your result on {result.direction}"
    return panels_page(request, title, shown_panels, links=links, parent=(code, auction_url(code)))


@reads
def allocations(request: HttpRequest) -> HttpResponse:
    rows = Allocation.objects.filter(participant=participant_of(request.user), auction__status=Auction.Status.CLEARED)
    columns = [
        Col("Auction", "auction_id", link=lambda row: auction_url(row.auction_id)),
        Col("Direction", lambda row: str(row.direction), link=_own_result_url),
        Col("First day", "auction.first_day"),
        Col("Last day", "auction.last_day"),
        Col("MW", "mw", "number"),
        Col("MWh", "mwh", "number", total=True),
        Col("Price (EUR/MWh)", "price", "money"),
        Col("Amount due (EUR)", "amount", "money", total=True),
    ]
    return list_page(
        request,
        "Your allocations",
        rows.select_related("auction").order_by("-auction__bidding_closes", "pk"),
        columns,
        search=["auction__code"],
        filters={"Border": "border"},
        parent=("Auctions", reverse("portal:auctions")),
    )


@allow(PARTICIPANT)
def bid(request: HttpRequest, offer: int) -> HttpResponse:
    participant, now, row = participant_of(request.user), timezone.now(), get_object_or_404(Offer, pk=offer)
    auction, direction = row.auction, row.direction
    _specified_or_404(auction, now)
    ladder = bidding.standing_bids(auction, participant).get(direction, [])

    def send(data: dict[str, Any]) -> HttpResponse:
        if data["seen"] != str(ladder):
            raise Refusal("Your bids have changed since this page was opened.", "Open it again to see them.")
        bids, channel = {direction: data["ladder"]}, Submission.Channel.PORTAL
        submission = bidding.submit_bids(auction, participant, bids, user=request.user, now=now, channel=channel)
        return redirect("portal:acknowledgement", submission.number)

    offered = offers_of(auction)[direction].final_mw if auction.final_offer_known(now) else row.mw
    on_offer = "" if offered is None else f"{offered} MW are offered. "
    return form_page(
        request,
        f"Bids on {direction}",
        send,
        back=auction_url(auction.code),
        form=forms.OwnBidsForm,
        initial={"ladder": ladder, "seen": str(ladder)},
        submit="Submit bids",
        template=LADDER_PAGE,
        parent=(auction.code, auction_url(auction.code)),
        intro=(
            f"Bidding closes {shown(auction.bidding_closes)}. {on_offer}"
            "These rows replace your bids on this direction; empty a row to cancel it. They bind you at closure."
        ),
    )


@reads
def acknowledgement(request: HttpRequest, number: str) -> HttpResponse:
    row = get_object_or_404(Submission, number=number, participant=participant_of(request.user))
    title = "Refused bids" if row.refusal else "Acknowledgement of receipt"
    back = auction_url(row.auction_id)
    links = [("Back to the auction", back)]
    return panels_page(request, title, panels.submission_panels(row), links=links, parent=(row.auction_id, back))


@allow(PARTICIPANT)
def contest(request: HttpRequest, code: str) -> HttpResponse:
    participant, row = participant_of(request.user), get_object_or_404(Auction, code=code)

    def send(data: dict[str, Any]) -> str:
        contesting.contest(code, participant, data, request.user, timezone.now())
        return f"Your contestation is filed. The platform decides by the end of {shown(row.final_on)}."

    return form_page(
        request,
        f"Contestation of {code}",
        send,
        back=auction_url(code),
        form=forms.ContestationForm,
        initial={"contact_email": participant.email},
        submit="File the contestation",
        intro="It is considered only if it shows an error by the platform in the results (HAR 37).",
    )


@reads
def default_bids(request: HttpRequest) -> HttpResponse:
    def change_url(row: Any) -> str:
        query = {"timeframe": row.timeframe, "direction": forms.DirectionField.value_of(row.direction)}
        return f"{reverse('portal:set_default_bids')}?{urlencode(query)}"

    columns = [
        Col("Timeframe", "get_timeframe_display"),
        Col("Direction", lambda row: str(row.direction), link=change_url),
        Col("Price (EUR/MWh)", "price", "money"),
        Col("MW", "mw", "number"),
        Col("Placed", "placed_at"),
    ]
    return list_page(
        request,
        "Default bids",
        participant_of(request.user).default_bids.all(),
        columns,
        empty="You have no default bids.",
        links=[("Add", reverse("portal:set_default_bids"))],
        parent=("Auctions", reverse("portal:auctions")),
        intro="They are entered for you when an auction of their timeframe opens on their direction (HAR 33).",
    )


@allow(PARTICIPANT)
def set_default_bids(request: HttpRequest) -> HttpResponse:
    participant = participant_of(request.user)
    chosen = {name: request.GET.get(name, "") for name in ("timeframe", "direction")}
    ladder = [
        (row.price, row.mw)
        for row in participant.default_bids.all()
        if [row.timeframe, forms.DirectionField.value_of(row.direction)] == list(chosen.values())
    ]

    def save(data: dict[str, Any]) -> str:
        bidding.set_default_bids(participant, data["timeframe"], data["direction"], data["ladder"], timezone.now())
        return "Saved. Auctions that are already open keep the bids they have."

    return form_page(
        request,
        "Default bids",
        save,
        back=reverse("portal:default_bids"),
        form=forms.DefaultBidsForm,
        initial={**chosen, "ladder": ladder},
        submit="Save",
        template=LADDER_PAGE,
        intro="These rows replace your default bids of this timeframe and direction; empty a row to cancel it.",
    )
