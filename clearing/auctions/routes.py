from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import path
from django.utils import timezone

from clearing.auctions import admin, views
from clearing.auctions.api import resources
from clearing.auctions.models import Auction, Contestation
from clearing.auctions.services.bidding import credit_warning
from clearing.auctions.services.books import open_for_bids
from sap.core.market_time import market_day
from sap.registry.models import Participant, Party
from sap.registry.services import working_days
from sap.web.hooks import (
    ADMIN,
    ADMIN_MENU,
    API,
    PORTAL,
    PORTAL_MENU,
    PORTAL_TODOS,
    TODOS,
    MenuItem,
    Resource,
    Todo,
)
from sap.web.model_admin import admin_url

LOOK_AHEAD = timedelta(weeks=3)

# No code begins with a dash, so these cannot hide an auction.
PORTAL.add(path("auctions/-/bid/<int:offer>/", views.bid, name="bid"))
PORTAL.add(path("auctions/-/acknowledgements/<str:number>/", views.acknowledgement, name="acknowledgement"))
PORTAL.add(path("auctions/-/allocations/", views.allocations, name="allocations"))
PORTAL.add(path("auctions/-/default-bids/", views.default_bids, name="default_bids"))
PORTAL.add(path("auctions/-/default-bids/set/", views.set_default_bids, name="set_default_bids"))
PORTAL.add(path("auctions/", views.auctions, name="auctions"))
PORTAL.add(path("auctions/<str:code>/", views.auction, name="auction"))
PORTAL.add(path("auctions/<str:code>/contest/", views.contest, name="contest"))
PORTAL.add(path("auctions/<str:code>/<str:border>/<str:from_zone>/", views.auction_result, name="auction_result"))
ADMIN.add(path("auctions/auction/<str:code>/on-behalf/", admin.bid_on_behalf, name="bid_on_behalf"))

API.add(Resource("auctions", resources.Auctions))
API.add(Resource("bids", resources.Bids))
API.add(Resource("submissions", resources.Submissions))
API.add(Resource("default-bids", resources.DefaultBids))
API.add(Resource("allocations", resources.Allocations))
API.add(Resource("rejected-bids", resources.RejectedBids))
API.add(Resource("contestations", resources.Contestations))

PORTAL_MENU.add(MenuItem("Auctions", "portal:auctions", order=10))
for order, (title, model, icon) in enumerate(
    (
        ("Auctions", "auction", "gavel"),
        ("Results", "result", "leaderboard"),
        ("Allocations", "allocation", "assignment_turned_in"),
        ("Contestations", "contestation", "report"),
        ("Bids", "bid", "request_quote"),
        ("Rejected bids", "rejectedbid", "block"),
        ("Submissions", "submission", "inbox"),
        ("Offers", "offer", "sell"),
        ("Reduction periods", "reduction", "trending_down"),
        ("Limits", "limit", "compress"),
        ("CNECs", "cnec", "hub"),
        ("External awards", "award", "input"),
    )
):
    ADMIN_MENU.add(MenuItem(title, f"admin:auctions_{model}_changelist", "Auctions", icon, order))


@TODOS.add
def auctions_to_attend(today: date) -> Iterator[Todo]:
    for contestation in Contestation.objects.filter(status=Contestation.Status.OPEN).select_related("auction"):
        yield Todo(f"{contestation} waits for a decision", admin_url(contestation), contestation.auction.final_on, True)
    now, calendar = timezone.now(), working_days()
    near = Auction.objects.filter(status=Auction.Status.ANNOUNCED, bidding_closes__range=(now, now + LOOK_AHEAD))
    near = near.exclude(method=Auction.Method.EXTERNAL)
    without_offers = set(near.filter(offers=None))
    for auction in near:
        times = auction.timetable(calendar)
        if auction in without_offers:
            yield Todo(f"{auction} offers nothing yet", admin_url(auction), market_day(times.provisional_specification))
        elif now < times.final_specification and market_day(times.final_specification) > times.specifications_due:
            yield Todo(f"Publish the final specification of {auction}", admin_url(auction), times.specifications_due)


@PORTAL_TODOS.add
def auctions_to_bid_in(party: Party, today: date) -> Iterator[Todo]:
    if not isinstance(party, Participant):
        return
    now, calendar = timezone.now(), working_days()
    for auction in open_for_bids(now):
        url, closes = views.auction_url(auction.code), market_day(auction.bidding_closes)
        if auction.bids.filter(participant=party).exists() and credit_warning(auction, party.code, now):
            yield Todo(f"Your bids in {auction} exceed your credit limit", url, closes, urgent=True)
        else:
            yield Todo(f"{auction} is open for bids", url, closes)
    recent = Auction.objects.filter(status=Auction.Status.CLEARED, final_on__gte=today, bids__participant=party)
    for auction in recent.distinct():
        if today <= (last_day := auction.timetable(calendar).contest_until):
            yield Todo(f"Check your provisional results in {auction}", views.auction_url(auction.code), last_day)
