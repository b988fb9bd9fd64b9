"""Auctions in the admin. Staff see no bid before closure."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from clearing.auctions import forms, models, panels
from clearing.auctions.models import Auction, Contestation, Submission
from clearing.auctions.services import announcing, bidding, contesting
from clearing.auctions.services.offers import offers_of
from clearing.auctions.services.results import standing_results
from sap.registry.services import working_days
from sap.web.access import allow
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.pages import form_page
from sap.web.panels import Col, Figure, Figures, Listing, shown
from sap.web.roles import APPROVER, COUNCIL, FINANCE, NOBODY, OFFICE, READERS

DIRECTION = ("from_zone", "to_zone")
CANCELLING = (
    "Its bids, returns and results become void, and all participants and its TSOs are told. Instalments that were "
    "invoiced are credited on the next invoice, and nominations of its rights must be corrected. It cannot be undone."
)


def is_announced(auction: Auction) -> bool:
    return auction.status == Auction.Status.ANNOUNCED


def is_unspecified(auction: Auction) -> bool:
    return is_announced(auction) and timezone.now() < auction.timetable(working_days()).provisional_specification


def takes_returns(auction: Auction) -> bool:
    return is_announced(auction) and not auction.final_offer_known(timezone.now())


@admin.register(Auction)
class AuctionAdmin(FactAdmin):
    view_roles = READERS | COUNCIL
    shared = True
    list_display = ("code", "status", "method", "first_day", "last_day", "bidding_opens", "bidding_closes", "final_on")
    list_filter = ("status", "method")
    search_fields = ("code",)
    ordering = ("-bidding_closes", "code")
    date_hierarchy = "first_day"

    def facts(self, request: HttpRequest, row: Auction) -> Any:
        return panels.specification(row, timezone.now())

    def links(self, request: HttpRequest, row: Auction | None) -> Iterator[tuple[str, str]]:
        if row is None:
            yield "Public calendar", reverse("public:auctions")
            return
        if row.takes_bids(timezone.now()):
            yield "Enter bids on behalf", reverse("admin:bid_on_behalf", args=[row.code])
        yield "Public page", reverse("public:auction", args=[row.code])

    def panels(self, request: HttpRequest, row: Auction) -> Iterator[Any]:
        yield from panels.notice_panels(row)
        related = ("offer", "reduction", "limit", "cnec", "bid", "rejectedbid", "allocation", "contestation")
        yield Figures([figure for name in related if (figure := self._count(request, row, name))])
        if results := standing_results(row):
            yield Listing("Results", panels.result_columns(), results.values())
        yield from panels.offer_panels(row, offers_of(row), timezone.now())

    def _count(self, request: HttpRequest, auction: Auction, name: str) -> Figure | None:
        rows = getattr(auction, f"{name}s")
        listed = self.admin_site.get_model_admin(rows.model)
        if not listed.has_view_permission(request) or not (count := rows.count()):
            return None
        title = str(rows.model._meta.verbose_name_plural)
        title = title[0].upper() + title[1:]
        if not listed.get_queryset(request).filter(auction=auction).exists():
            return Figure(title, f"{count:,}", "Sealed")
        query = urlencode({"auction__code__exact": auction.code})
        return Figure(title, f"{count:,}", url=f"{reverse(f'admin:auctions_{name}_changelist')}?{query}")

    @button("Publish provisional specification", FINANCE, when=is_unspecified, intro="The offers become public now.")
    def publish_provisional(self, request: HttpRequest, row: Auction, data: dict[str, Any]) -> str:
        announcing.publish_provisional(row.code, request.user, timezone.now())
        return "The provisional specification is public."

    @button(
        "Publish final specification",
        FINANCE,
        when=lambda row: takes_returns(row) and not row.returns_close and not is_unspecified(row),
        intro="No more returns are taken, and those accepted are added to the offer.",
    )
    def publish_final(self, request: HttpRequest, row: Auction, data: dict[str, Any]) -> str:
        announcing.publish_final(row.code, request.user, timezone.now())
        return "The final specification is public."

    @button(
        "Postpone",
        OFFICE,
        form=forms.PostponementForm,
        when=lambda row: is_announced(row) and timezone.now() < row.bidding_closes,
        intro="Bids that are registered stand. All participants are told (HAR 51).",
    )
    def postpone(self, request: HttpRequest, row: Auction, data: dict[str, Any]) -> str:
        times = data["bidding_opens"], data["bidding_closes"]
        announcing.postpone(row.code, *times, data["reason"], request.user, timezone.now())
        return "The auction is postponed."

    @button(
        "Cancel the auction",
        APPROVER,
        form=forms.ReasonForm,
        when=lambda row: row.status != Auction.Status.CANCELLED,
        intro=CANCELLING,
    )
    def cancel(self, request: HttpRequest, row: Auction, data: dict[str, Any]) -> str:
        announcing.cancel(row.code, data["reason"], request.user, timezone.now())
        return "The auction is cancelled."


@allow(FINANCE)
def bid_on_behalf(request: HttpRequest, code: str) -> HttpResponse:
    auction = get_object_or_404(Auction, code=code)

    def enter(data: dict[str, Any]) -> str:
        submission = bidding.submit_bids(
            auction,
            data["participant"],
            {data["direction"]: data["ladder"]},
            user=request.user,
            now=timezone.now(),
            channel=Submission.Channel.ON_BEHALF,
            request=data["request"],
        )
        return f"Registered as {submission}. The participant has been told."

    return form_page(
        request,
        f"Bids on a participant's behalf in {code}",
        enter,
        back=admin_url(auction),
        form=forms.OnBehalfForm,
        initial={"directions": [offer.direction for offer in auction.offers.all()]},
        submit="Submit bids",
        template="auctions/ladder.html",
        intro="The fallback for data exchange (HAR 50). These rows replace its sealed bids on the direction.",
    )


class OfAuctionAdmin(SapAdmin):
    list_filter: Any = ("auction", "border")
    search_fields: Any = ("auction__code",)


class InputAdmin(OfAuctionAdmin, FactAdmin):
    pass


class PositionAdmin(OfAuctionAdmin):
    list_display: Any = ("auction", "participant", *DIRECTION, "price", "mw")
    search_fields = ("auction__code", "participant__code", "participant__name")


@admin.register(models.Offer)
class OfferAdmin(InputAdmin):
    list_display = ("auction", *DIRECTION, "mw", "credit_price_cap")


@admin.register(models.Reduction)
class ReductionAdmin(InputAdmin):
    list_display = ("auction", *DIRECTION, "start", "end", "mw")


@admin.register(models.Limit)
class LimitAdmin(InputAdmin):
    list_display = ("auction", "name", *DIRECTION, "mw")
    search_fields = ("auction__code", "name")


@admin.register(models.Cnec)
class CnecAdmin(InputAdmin):
    list_display = ("name", "auction", "ram")
    list_filter = ("auction",)
    search_fields = ("auction__code", "name")
    fields = ("auction", "name", "ram")

    def panels(self, request: HttpRequest, row: models.Cnec) -> Iterator[Listing]:
        columns = [Col("Zone or virtual hub", lambda pair: pair[0]), Col("PTDF", lambda pair: pair[1])]
        yield Listing("PTDFs", columns, sorted(row.ptdfs.items()))


@admin.register(models.Bid)
class BidAdmin(PositionAdmin, FactAdmin):
    edit_roles = NOBODY

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(models.unsealed(timezone.now()))


@admin.register(models.Award)
class AwardAdmin(PositionAdmin, FactAdmin):
    pass


@admin.register(models.RejectedBid)
class RejectedBidAdmin(PositionAdmin):
    list_display = (*PositionAdmin.list_display, "reason")
    list_filter = ("reason", "auction", "border")


@admin.register(models.Allocation)
class AllocationAdmin(PositionAdmin):
    list_display = (*PositionAdmin.list_display, "mwh", "amount", "auction__status")
    exclude = ("bands",)


@admin.register(models.Result)
class ResultAdmin(OfAuctionAdmin):
    view_roles = READERS | COUNCIL
    shared = True
    list_display = (
        *("auction", *DIRECTION, "offered_mw", "requested_mw", "allocated_mw", "price", "income"),
        "auction__status",
    )

    def links(self, request: HttpRequest, row: models.Result | None) -> Iterator[tuple[str, str]]:
        if row and row.auction.status == Auction.Status.CLEARED:
            yield "Bid curve and price", panels.public_result_url(row.auction_id, row.direction)


@admin.register(Submission)
class SubmissionAdmin(SapAdmin):
    list_display = ("number", "auction", "participant", "received_at", "channel", "user", "refusal")
    list_filter = ("channel", "auction")
    search_fields = ("number", "participant__name")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).filter(models.unsealed(timezone.now()))

    def detail_panels(self, request: HttpRequest, row: Submission) -> Iterator[Any]:
        return panels.submission_panels(row)


def is_undecided(contestation: Contestation) -> bool:
    return contestation.status == Contestation.Status.OPEN


@admin.register(Contestation)
class ContestationAdmin(SapAdmin):
    list_display = ("auction", "participant", "filed_at", "status", "auction__final_on")
    list_filter = ("status",)
    search_fields = ("auction__code", "participant__name")

    def panels(self, request: HttpRequest, row: Contestation) -> Iterator[str]:
        if is_undecided(row):
            yield panels.note(
                f"Decide by the end of {shown(row.auction.final_on)} (HAR 37(5)). Only an approver can uphold it, "
                "because that cancels the auction."
            )

    @button("Reject", OFFICE, form=forms.DecisionForm, when=is_undecided, intro="The results stand (HAR 37(5)).")
    def reject(self, request: HttpRequest, row: Contestation, data: dict[str, Any]) -> str:
        contesting.decide(row.pk, False, data["decision"], request.user, timezone.now())
        return "The contestation is rejected, and the participant is told."

    @button(
        "Uphold and cancel the auction",
        APPROVER,
        form=forms.DecisionForm,
        when=is_undecided,
        intro=f"Your grounds are published as the reason. {CANCELLING}",
    )
    def uphold(self, request: HttpRequest, row: Contestation, data: dict[str, Any]) -> str:
        contesting.decide(row.pk, True, data["decision"], request.user, timezone.now())
        return "The contestation is upheld, and the auction is cancelled."
