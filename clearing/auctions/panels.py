"""The parts of an auction's pages that the admin, the portal and the public site share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.html import format_html

from clearing.auctions.joint.published import PricePart
from clearing.auctions.models import Auction, Submission
from clearing.auctions.services.offers import Offered
from clearing.auctions.timetable import Phase
from sap.core.direction import Direction
from sap.core.working_days import WorkingDays
from sap.registry.services import working_days
from sap.web.panels import Col, Facts, Listing, Panel, badge, shown

TONES = {Phase.OPEN: "good", Phase.PROVISIONAL_RESULTS: "warn", Phase.CANCELLED: "bad"}
KINDS = {"offer": "Offer", "limit": "Limit", "cnec": "CNEC"}
DIRECTION_COLUMN = Col("Direction", lambda row: str(row.direction))


def phase_badge(auction: Auction, now: datetime, calendar: WorkingDays) -> str:
    phase = auction.phase(now, calendar)
    return badge(phase.capitalize(), TONES.get(phase, ""))


def note(text: str, tone: str = "") -> str:
    return format_html('<p class="sap-note {}" style="margin-bottom: 20px">{}</p>', tone, text)


def public_result_url(auction: str, direction: Direction) -> str:
    return reverse("public:result", args=[auction, direction.border, direction.from_zone])


def calendar_columns(now: datetime, link: Callable[[Auction], str]) -> list[Col]:
    calendar = working_days()
    return [
        Col("Auction", "code", link=link),
        Col("Status", lambda auction: phase_badge(auction, now, calendar)),
        Col("Timeframe", lambda auction: auction.timeframe.title()),
        Col("Method", "get_method_display"),
        Col("First day", "first_day"),
        Col("Last day", "last_day"),
        Col("Bidding opens", "bidding_opens"),
        Col("Bidding closes", "bidding_closes"),
    ]


def notice_panels(auction: Auction) -> Iterator[Any]:
    notices = list(auction.notices.all())
    if auction.status == Auction.Status.CANCELLED and notices:
        yield note(notices.pop(0).text, "error")
    if notices:
        yield Listing("Notices", [Col("Published", "published_at"), Col("Notice", "text")], notices)


def specification(auction: Auction, now: datetime) -> Facts:
    """HAR 29(2)."""
    calendar = working_days()
    times = auction.timetable(calendar)
    return Facts(
        "Specification",
        [
            ("Status", phase_badge(auction, now, calendar)),
            ("Product", f"{auction.timeframe.title()}, base, {len(auction.product.hours):,} hours"),
            ("Delivery", f"{shown(auction.first_day)} to {shown(auction.last_day)}"),
            ("Method", auction.get_method_display()),
            ("Provisional specification", times.provisional_specification),
            ("Return deadline, final specification", times.final_specification),
            ("Bidding", f"{shown(times.opens)} to {shown(times.closes)}"),
            ("Provisional results by the end of", times.results_on),
            ("Contestation until the end of", times.contest_until),
            ("Results final at the end of", auction.final_on or times.final_on),
        ],
    )


def offer_panels(
    auction: Auction, offers: dict[Direction, Offered], now: datetime, more: Sequence[Col] = ()
) -> Iterator[Panel]:
    """Returns show only in the final offer (HAR 29(2)(l), 29(4))."""
    final = auction.final_offer_known(now)
    columns = [
        Col("Direction", lambda offered: str(offered.offer.direction)),
        Col("Border", "offer.border_id"),
        Col("Right", "offer.border.right"),
        Col("Provisional MW", "offer.mw", "number"),
        *([Col("Returned MW", "returned.mw", "number"), Col("Final MW", "final_mw", "number")] if final else []),
    ]
    if any(offered.offer.credit_price_cap is not None for offered in offers.values()):
        columns.append(Col("Price cap in the credit check", "offer.credit_price_cap", "money"))
    unbound = any(offered.final_mw is None for offered in offers.values())
    yield Listing(
        "Final offer" if final else "Provisional offer",
        [*columns, *more],
        offers.values(),
        "Nothing is offered yet.",
        "A direction without MW is bounded by the limits and CNECs alone." if unbound else "",
    )
    if reductions := list(auction.reductions.order_by("start", "from_zone_id", "to_zone_id")):

        def reduced(row: Any) -> int:
            return offers[row.direction].final_mw_in(row) if final and row.direction in offers else int(row.mw)

        columns = [DIRECTION_COLUMN, Col("From", "start"), Col("Until", "end"), Col("Offered MW", reduced, "number")]
        yield Listing("Reduction periods", columns, reductions)


def result_columns() -> list[Col]:
    return [
        Col("Direction", lambda row: str(row.direction), link=lambda r: public_result_url(r.auction_id, r.direction)),
        Col("Offered MW", "offered_mw", "number"),
        Col("Requested MW", "requested_mw", "number", total=True),
        Col("Allocated MW", "allocated_mw", "number", total=True),
        Col("Price (EUR/MWh)", "price", "money"),
        Col("Income (EUR)", "income", "money", total=True),
    ]


def price_division(direction: Direction, parts: Iterable[PricePart]) -> Listing:
    return Listing(
        f"What set the price of {direction}",
        [
            Col("Full constraint", lambda part: f"{KINDS[part.kind]} {part.name}"),
            Col("Capacity (MW)", lambda part: round(part.capacity_mw, 1), "number"),
            Col("Load per MW", lambda part: round(part.load, 5), "number"),
            Col("Shadow price (EUR/MWh)", lambda part: round(part.shadow_price_cents / 100, 4), "number"),
            Col("Part of the price", "cents", "money", total=True),
        ],
        parts,
        note="Each MW on this direction takes its load from these constraints, and pays their shadow price for it.",
    )


def submission_panels(submission: Submission) -> Iterator[Any]:
    if submission.refusal:
        yield note(f"Refused; nothing was registered. {submission.refusal}", "error")
    if submission.warning:
        yield note(submission.warning, "warning")
    facts = [
        ("Number", submission.number),
        ("Auction", submission.auction_id),
        ("Participant", f"{submission.participant} ({submission.participant.eic})"),
        ("Received", submission.received_at),
        ("Through", submission.get_channel_display()),
        ("By", submission.user),
    ]
    yield Facts("", [*facts, *([("Request", submission.request)] if submission.request else [])])
    rows = [
        {"direction": str(Direction(*direction)) + ("" if ladder else ": all cancelled"), "price": price, "mw": mw}
        for *direction, ladder in submission.bids
        for price, mw in ladder or [(None, None)]
    ]
    columns = [Col("Direction", "direction"), Col("Price (EUR/MWh)", "price", "money"), Col("MW", "mw", "number")]
    yield Listing(
        "Bids", columns, rows, note="" if submission.refusal else "They replace earlier bids on their direction."
    )
