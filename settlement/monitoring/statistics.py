"""The figures of a year's monitoring report, as JSON without floats. They name no participant.

An auction belongs to the year in which its delivery begins.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from clearing.auctions.joint.checker import check
from clearing.auctions.joint.published import price_parts
from clearing.auctions.models import Auction, Bid, Contestation, Notice, Reduction, RejectedBid, Result, Submission
from clearing.auctions.models import Certificate as StoredCertificate
from clearing.auctions.rules import energy
from clearing.auctions.timetable import Timeframe
from clearing.rights.models import Transfer
from clearing.rights.services.reading import returned_bands, standing_returns
from sap.core.direction import Direction
from sap.core.market_time import hour_of, midnight, month_label, months_between
from sap.core.money import Cents, round_ratio
from sap.registry.models import Border
from settlement.collateral.models import Call, CollateralIncident, PaymentIncident
from settlement.income.models import StatementLine

LITTLE = Fraction(1, 10)  # of what was requested
MOST_CONSTRAINTS = 10
Row = dict[str, Any]


def figures_of(year: int) -> Row:
    announced = Auction.objects.filter(first_day__year=year)
    cleared = announced.filter(status=Auction.Status.CLEARED)
    results = list(Result.objects.filter(auction__in=cleared).select_related("auction"))
    joint, price_setters = _joint_auctions(cleared)
    directions = _directions(cleared, results, price_setters)
    return {
        "year": year,
        "auctions": cleared.count(),
        "allocated_mwh": sum(row["allocated_mwh"] for row in directions),
        "income": sum(result.income for result in results),
        "implementation": _implementation(results),
        "timeframes": _timeframes(cleared),
        "directions": directions,
        "months": _distribution(year),
        "reductions": _reductions(cleared),
        "rejections": _rejections(cleared),
        "secondary": _returns_and_transfers(cleared, year),
        "methods": _methods(announced),
        "joint": joint,
        "incidents": _incidents(year),
    }


def _implementation(results: Sequence[Result]) -> list[Row]:
    """SAP 3: where flow-based and evolved flow-based allocation were applied."""
    flow_based = {result.border_id for result in results if result.auction.method == Auction.Method.FLOW_BASED}
    regions = defaultdict(list)
    for border in Border.objects.filter(code__in={result.border_id for result in results}):
        regions[border.region or "No region"].append(border)
    return [
        {
            "region": region,
            "borders": len(borders),
            "flow_based": sum(border.code in flow_based for border in borders),
            "virtual_hubs": [b.code for b in borders if b.code in flow_based and (b.hub_a or b.hub_b)],
        }
        for region, borders in sorted(regions.items())
    ]


def _timeframes(cleared: QuerySet[Auction]) -> list[Row]:
    auctions = list(cleared.annotate(mwh=Sum("allocations__mwh", default=0), due=Sum("allocations__amount", default=0)))
    return [
        {
            "name": timeframe.title(),
            "auctions": len(own),
            "mwh": sum(auction.mwh for auction in own),
            "income": sum(auction.due for auction in own),
        }
        for timeframe in Timeframe
        if (own := [auction for auction in auctions if auction.timeframe == timeframe])
    ]


def _directions(
    cleared: QuerySet[Auction], results: Sequence[Result], price_setters: dict[Direction, Counter[str]]
) -> list[Row]:
    """Requests are for every hour of the product, so the share that was served is taken before reduction periods."""
    names = ("allocations__from_zone", "allocations__to_zone", "allocations__border")
    sold = {tuple(key): mwh for *key, mwh in cleared.order_by().values_list(*names).annotate(Sum("allocations__mwh"))}
    by_direction = defaultdict(list)
    for result in results:
        by_direction[result.direction].append(result)
    rows = []
    for direction, own in sorted(by_direction.items()):
        asked = [(result, len(result.auction.product.hours)) for result in own if result.requested_mw]
        requested = sum((result.requested_mw or 0) * hours for result, hours in asked)
        served = sum(result.allocated_mw * hours for result, hours in asked)
        mwh, income = sold.get(direction) or 0, sum(result.income for result in own)
        rows.append(
            {
                "direction": str(direction),
                "flow_based": any(result.auction.method == Auction.Method.FLOW_BASED for result in own),
                "auctions": len(own),
                "without_capacity": sum(not result.allocated_mw for result, _ in asked),
                "requested_mwh": requested,
                "allocated_mwh": mwh,
                "served_percent": str(Fraction(100 * served, requested)) if requested else None,
                "got_little": served < LITTLE * requested,
                "income": income,
                "mean_price": round_ratio(income, mwh) if mwh else None,
                "price_set_by": next((name for name, _ in price_setters[direction].most_common(1)), ""),
            }
        )
    return rows


def _joint_auctions(cleared: QuerySet[Auction]) -> tuple[Row, dict[Direction, Counter[str]]]:
    """SAP 40(8). Also, for each direction, the cents × hours that each constraint added to its prices."""
    rows, congested = [], Counter[str]()
    price_setters: dict[Direction, Counter[str]] = defaultdict(Counter)
    stored = StoredCertificate.objects.filter(auction__in=cleared).select_related("auction")
    for each in stored.order_by("auction__bidding_closes", "auction_id").iterator(1):
        cnecs = [constraint for constraint in each.proof["constraints"] if constraint["kind"] == "cnec"]
        priced = [cnec["name"] for cnec in cnecs if cnec["shadow_price_cents"]]
        congested.update(priced)
        for direction, parts in price_parts(each.proof).items():
            for part in parts:
                name = "its own offer" if part.kind == "offer" else part.name
                price_setters[direction][name] += part.cents * len(each.auction.product.hours)
        rows.append(
            {
                "auction": each.auction_id,
                "bids": sum(len(direction["bid_mw"]) for direction in each.proof["directions"]),
                "cnecs": len(cnecs),
                "congested": len(priced),
                "milliseconds": each.milliseconds,
                "proven": not check(each.proof),
            }
        )
    return {"auctions": rows, "congested": list(map(list, congested.most_common(MOST_CONSTRAINTS)))}, price_setters


def _distribution(year: int) -> list[Row]:
    names = ("income", "returns", "remuneration", "compensation", "net")
    stated = StatementLine.objects.filter(delivery_month__year=year).values_list("delivery_month")
    sums: dict[date, list[Cents]] = {month: rest for month, *rest in stated.annotate(*(Sum(name) for name in names))}
    return [
        {"month": month_label(month), **dict(zip(names, sums[month], strict=True))}
        for month in months_between(date(year, 1, 1), date(year, 12, 1))
        if month in sums
    ]


def _reductions(cleared: QuerySet[Auction]) -> list[Row]:
    hours = defaultdict(list)
    for reduction in Reduction.objects.filter(auction__in=cleared):
        hours[reduction.direction].append(hour_of(reduction.end) - hour_of(reduction.start))
    return [{"direction": str(key), "periods": len(own), "hours": sum(own)} for key, own in sorted(hours.items())]


def _rejections(cleared: QuerySet[Auction]) -> Row:
    excluded = RejectedBid.objects.filter(auction__in=cleared).values("reason").order_by("reason")
    return {
        "bids": Bid.objects.filter(auction__in=cleared).count(),
        "refused_submissions": Submission.objects.filter(auction__in=cleared).exclude(refusal="").count(),
        "excluded": list(
            excluded.annotate(bids=Count("pk"), total_mw=Sum("mw"), bidders=Count("participant", distinct=True))
        ),
    }


def _returns_and_transfers(cleared: QuerySet[Auction], year: int) -> list[Row]:
    returns = [energy(returned_bands(row)) for row in standing_returns().filter(to_auction__in=cleared)]
    begun = Q(start__gte=midnight(date(year, 1, 1)), start__lt=midnight(date(year + 1, 1, 1)))
    transfers = Transfer.objects.filter(begun, auction__status=Auction.Status.CLEARED)
    moved = [row.mw * (hour_of(row.end) - hour_of(row.start)) for row in transfers]
    return [
        {"name": name, "count": len(mwh), "mwh": sum(mwh)} for name, mwh in (("Returns", returns), ("Transfers", moved))
    ]


def _methods(announced: QuerySet[Auction]) -> list[Row]:
    rows = []
    for method in Auction.Method:
        own = announced.filter(method=method)
        contestations = Contestation.objects.filter(auction__in=own)
        if own.exists():
            rows.append(
                {
                    "name": method.label,
                    "cleared": own.filter(status=Auction.Status.CLEARED).count(),
                    "postponed": own.filter(notices__kind=Notice.Kind.POSTPONED).distinct().count(),
                    "cancelled": own.filter(status=Auction.Status.CANCELLED).count(),
                    "contested": contestations.count(),
                    "upheld": contestations.filter(status=Contestation.Status.UPHELD).count(),
                }
            )
    return rows


def _incidents(year: int) -> list[Row]:
    kinds: tuple[tuple[str, QuerySet[Any], str], ...] = (
        (
            "Collateral incidents, with the shortfall notified",
            CollateralIncident.objects.filter(opened__year=year),
            "shortfall",
        ),
        ("Payment incidents, with the amount open", PaymentIncident.objects.filter(registered__year=year), "amount"),
        ("Calls on collateral, with the amount called", Call.objects.filter(date__year=year), "amount"),
    )
    return [
        {
            "name": name,
            **rows.aggregate(
                count=Count("pk"), parties=Count("participant", distinct=True), cents=Sum(amount, default=0)
            ),
        }
        for name, rows, amount in kinds
    ]
