import json
from collections.abc import Iterator
from datetime import datetime
from itertools import accumulate
from operator import itemgetter
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from clearing.auctions import panels
from clearing.auctions.models import Auction, Certificate
from clearing.auctions.services.offers import offers_of
from clearing.auctions.services.results import (
    PublicResult,
    admitted_bids,
    certificate_of,
    income_by_zone,
    public_results,
    standing_results,
)
from clearing.publication import services
from sap.core.money import euros, grouped
from sap.registry.services import working_days
from sap.web.access import allow
from sap.web.charts import step_chart
from sap.web.lists import list_page
from sap.web.pages import download, page, panels_page
from sap.web.panels import Card, Col, Figure, Figures, Listing
from sap.web.roles import ANYONE, NOBODY

public = allow(ANYONE, write=NOBODY)


def auction_url(code: str) -> str:
    return reverse("public:auction", args=[code])


@public
def auctions(request: HttpRequest) -> HttpResponse:
    return list_page(
        request,
        "Auction calendar",
        services.calendar(),
        panels.calendar_columns(timezone.now(), lambda row: auction_url(row.code)),
        search=["code"],
        filters={"Method": "method", "Status": "status"},
        intro="Times are in market time (CET/CEST). The dates of a planned auction are provisional (HAR 27(4)).",
    )


@public
def auction(request: HttpRequest, code: str) -> HttpResponse:
    row, now, links = get_object_or_404(Auction, code=code), timezone.now(), []
    if row.status == Auction.Status.CLEARED and Certificate.objects.filter(auction=row).exists():
        links.append(("Shadow prices and flows", reverse("public:constraints", args=[code])))
        links.append(("Certificate", reverse("public:certificate", args=[code])))
    elif services.is_specified(row, now) and (row.cnecs.exists() or row.limits.exists()):
        links.append(("Limits and CNECs", reverse("public:constraints", args=[code])))
    parent = ("Auction calendar", reverse("public:auctions"))
    return panels_page(request, code, _auction_panels(row, now), links=links, parent=parent)


def _auction_panels(auction: Auction, now: datetime) -> Iterator[Any]:
    yield from panels.notice_panels(auction)
    if results := standing_results(auction):
        bidders = {bidder for bids in admitted_bids(auction).values() for *_, bidder in bids}
        yield Figures(
            [
                Figure("Allocated", f"{sum(result.allocated_mw for result in results.values()):,} MW"),
                Figure("Congestion income", grouped(sum(result.income for result in results.values())), "EUR"),
                Figure("Participants", len(bidders) or "–"),
                Figure("Winners", auction.allocations.values("participant").distinct().count()),
            ]
        )
        title = auction.phase(now, working_days()).capitalize()
        yield Listing(title, panels.result_columns(), results.values(), note="A direction leads to its bid curve.")
    yield panels.specification(auction, now)
    if results:
        columns = [Col("Bidding zone", itemgetter(0)), Col("Income (EUR)", itemgetter(1), "money", total=True)]
        note = "By the sides of each border's sharing key, before pooling."
        yield Listing("Congestion income per bidding zone", columns, income_by_zone(auction).items(), note=note)
    if services.is_specified(auction, now):
        yield from panels.offer_panels(auction, offers_of(auction), now)


@public
def result(request: HttpRequest, code: str, border: str, from_zone: str) -> HttpResponse:
    """HAR 36(2)."""
    published = public_results(get_object_or_404(Auction, code=code))
    own = next((each for key, each in published.items() if (key.border, key.from_zone) == (border, from_zone)), None)
    if own is None:
        raise Http404
    totals = accumulate(mw for _, mw in own.bids)
    rows = [{"price": price, "mw": mw, "total": total} for (price, mw), total in zip(own.bids, totals, strict=True)]
    return list_page(
        request,
        f"Result on {own.result.direction}",
        rows,
        [
            Col("Bid price (EUR/MWh)", "price", "money"),
            Col("MW", "mw", "number"),
            Col("Running total (MW)", "total", "number"),
        ],
        empty="No bid took part here.",
        panels=list(_result_panels(own, [(row["total"], euros(row["price"])) for row in rows])),
        parent=(code, auction_url(code)),
        intro=f"{own.result.auction.phase(timezone.now(), working_days()).capitalize()}.",
    )


def _result_panels(own: PublicResult, curve: list[tuple[int, Any]]) -> Iterator[Any]:
    result = own.result
    arriving = f"{own.arriving_mw:,.1f} MW after losses" if own.loss else ""
    yield Figures(
        [
            Figure("Marginal price", grouped(result.price), "EUR/MWh"),
            Figure("Requested", "–" if result.requested_mw is None else f"{result.requested_mw:,} MW"),
            Figure("Allocated", f"{result.allocated_mw:,} MW", arriving),
            Figure("Congestion income", grouped(result.income), "EUR"),
            Figure("Participants", own.bidders, f"{len(own.winners)} won"),
        ]
    )
    if curve:
        sold = [(result.allocated_mw, euros(result.price)), (result.allocated_mw, euros(0))]
        chart = step_chart(
            "Bid curve", {"Bids": curve, "Price and MW allocated": sold}, unit="EUR/MWh", x_unit="MW", size=(1000, 300)
        )
        yield Card("Bid curve", chart, "The bids that passed the capacity and credit checks, listed below.")
    if own.price_parts:
        yield panels.price_division(result.direction, own.price_parts)
    yield Listing("Winners", [Col("Participant", str)], own.winners, "Nobody won.")


@public
def results(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Auction", "auction_id", link=lambda row: auction_url(row.auction_id)),
        Col("First day", "auction.first_day"),
        Col("Last day", "auction.last_day"),
    ]
    return list_page(
        request,
        "Auction results",
        services.results(),
        [*columns, *panels.result_columns()],
        search=["auction__code"],
        filters={"From": "from_zone", "To": "to_zone", "Method": "auction__method"},
    )


@public
def constraints(request: HttpRequest, code: str) -> HttpResponse:
    """SAP 40(6)(a)."""
    rows = services.constraints_of(get_object_or_404(Auction, code=code), timezone.now())

    def figure(title: str, name: str, places: int, unit: int = 1) -> Col:
        return Col(title, lambda row: round(getattr(row, name) / unit, places), "number")

    def ptdf(hub: str) -> Col:
        return Col(f"PTDF {hub}", lambda row: row.ptdfs.get(hub), "number")

    columns = [
        Col("Kind", lambda row: panels.KINDS[row.kind]),
        Col("Name", "name"),
        figure("Margin (MW)", "margin_mw", 3),
    ]
    if cleared := any(row.flow_mw is not None for row in rows):
        columns += [
            figure("With returns (MW)", "capacity_mw", 3),
            figure("Flow (MW)", "flow_mw", 3),
            figure("Shadow price (EUR/MWh)", "shadow_price_cents", 4, 100),
        ]
    columns.append(Col("Members", lambda row: ", ".join(row.members)))
    if not cleared or "export" in request.GET:
        columns += map(ptdf, sorted({hub for row in rows for hub in row.ptdfs}))
    return list_page(
        request,
        "Shadow prices and flows" if cleared else "Limits and CNECs",
        rows,
        columns,
        parent=(code, auction_url(code)),
        intro="Flows are not netted, and are those before rounding. The exports add the PTDFs." if cleared else "",
    )


@public
def certificate(request: HttpRequest, code: str) -> HttpResponse:
    if (proof := certificate_of(get_object_or_404(Auction, code=code))) is None:
        raise Http404
    return download(json.dumps(proof).encode(), f"{code}-certificate.json")


@public
def curtailments(request: HttpRequest) -> HttpResponse:
    """SAP 44(4)."""
    columns = [
        Col("Curtailment", "code"),
        panels.DIRECTION_COLUMN,
        Col("From", "start"),
        Col("Until", "end"),
        Col("Remaining MW", "remaining_mw", "number"),
        Col("Reason", "get_reason_display"),
        Col("Stage", "get_stage_display"),
        Col("Invoked by", "invoked_by.name"),
        Col("Notified", "notified"),
        Col("Description", "description"),
    ]
    rows = services.curtailments(timezone.now()).select_related("invoked_by")
    filters = {"Border": "border", "Reason": "reason"}
    return list_page(request, "Curtailments", rows, columns, search=["code", "description"], filters=filters)


@public
def borders(request: HttpRequest) -> HttpResponse:
    """HAR annex 1."""
    columns = [
        Col("Border", lambda row: row[0].code),
        Col("Zones", lambda row: f"{row[0].zone_a_id} and {row[0].zone_b_id}"),
        Col("Region", lambda row: row[0].region),
        Col("Right", lambda row: row[0].right),
        Col("Day-ahead", lambda row: row[0].day_ahead.capitalize()),
        Col("Cap on compensation", lambda row: row[0].cap.capitalize()),
        Col("Curtailment is paid at", lambda row: row[0].compensation.replace("_", " ").capitalize()),
        Col("Loss (%)", lambda row: row[0].loss_percent.normalize() + 0, "number"),
        Col("TSOs", lambda row: ", ".join(row[1])),
    ]
    return list_page(
        request,
        "Borders and caps",
        services.borders_with_tsos(timezone.localdate()),
        columns,
        intro="Under a cap, compensation for curtailments is limited to the border's congestion income (HAR 59).",
    )


@public
def algorithm(request: HttpRequest) -> HttpResponse:
    return page(request, "publication/algorithm.html", "How auctions are cleared")
