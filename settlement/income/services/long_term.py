"""A month's long-term income and returns for each border, before and after pooling."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from django.db.models import QuerySet, Sum

from clearing.auctions.models import Auction, Result
from clearing.rights.services.reading import returned_bands, standing_returns
from sap.core.market_time import month_end, month_hours, overlap
from sap.core.money import Cents, split
from settlement.income.rules import pool_weights
from settlement.invoicing.models import Figure
from settlement.invoicing.rules import RIGHTS
from settlement.prices.services import short_term_income


class ReturnPaid(NamedTuple):
    participant: str
    to_auction: str
    from_zone: str
    to_zone: str
    auction: str
    mw: int
    hours: int
    price: Cents
    origin: str

    @property
    def amount(self) -> Cents:
        """Whether or not those very MW were sold again (HAR 38(5), 40)."""
        return self.mw * self.hours * self.price


@dataclass
class LongTerm:
    instalments: dict[str, Cents] = field(default_factory=dict)  # that the border raised, by auction
    returned: list[ReturnPaid] = field(default_factory=list)
    income: Cents = 0  # after pooling
    returns: Cents = 0  # after pooling
    pool: dict[str, Any] | None = None


def delivering(month: date) -> QuerySet[Auction]:
    return Auction.objects.filter(status=Auction.Status.CLEARED, first_day__lte=month_end(month), last_day__gte=month)


def pools(month: date) -> dict[str, list[str]]:
    """By region, the borders that a flow-based auction offered for the month."""
    results = Result.objects.filter(auction__in=delivering(month).filter(method=Auction.Method.FLOW_BASED))
    found = defaultdict(list)
    for region, border in sorted(set(results.values_list("border__region", "border_id"))):
        found[region].append(border)
    return found


def long_term_income(month: date, borders: Collection[str], day: date) -> dict[str, LongTerm]:
    """Of the auctions final before that day. The borders include all or none of each pool."""
    final = delivering(month).filter(final_on__lt=day)
    methods = dict(final.values_list("code", "method"))
    found = {border: LongTerm() for border in borders}
    instalments = Figure.objects.filter(kind=RIGHTS, delivery_month=month, border__in=borders)
    for border, auction, amount in instalments.values_list("border", "auction").annotate(total=Sum("amount")):
        if auction in methods:
            found[border].instalments[auction] = amount
    results = Result.objects.filter(auction__in=final, returned_mw__gt=0)
    prices = {(result.auction_id, result.direction): result.price for result in results}
    for row in standing_returns().filter(to_auction__in=final, border__in=borders):
        hours = sum(len(overlap(range(band.start, band.end), month_hours(month))) for band in returned_bands(row))
        sold = (row.participant_id, row.to_auction_id, row.from_zone_id, row.to_zone_id, row.auction_id)
        price = prices.get((row.to_auction_id, row.direction), 0)
        found[row.border_id].returned.append(ReturnPaid(*sold, row.mw, hours, price, row.origin))
    for own in found.values():
        own.income, own.returns = sum(own.instalments.values()), sum(paid.amount for paid in own.returned)
    flow_based = {code for code, method in methods.items() if method == Auction.Method.FLOW_BASED}
    for region, members in pools(month).items():
        if len(members) > 1 and members[0] in found:
            _pool(month, region, {border: found[border] for border in members}, flow_based)
    return found


def _pool(month: date, region: str, members: dict[str, LongTerm], auctions: set[str]) -> None:
    raised = {b: sum(a for code, a in own.instalments.items() if code in auctions) for b, own in members.items()}
    returned = {b: sum(r.amount for r in own.returned if r.to_auction in auctions) for b, own in members.items()}
    income, returns = sum(raised.values()), sum(returned.values())
    if not income and not returns:
        return
    short_term = short_term_income(month, list(members), "pooling of flow-based income")
    weights = pool_weights(month_hours(month), short_term, raised)
    received, borne = split(income, weights), split(returns, weights)
    for border, own in members.items():
        own.income += received[border] - raised[border]
        own.returns += borne[border] - returned[border]
        own.pool = {
            "region": region,
            "borders": list(members),
            "hours": len(month_hours(month)),
            "weight_millionths": round(weights[border] * 10**6),
            "income": {"pool": income, "raised": raised[border], "received": received[border]},
            "returns": {"pool": returns, "raised": returned[border], "received": borne[border]},
            "origins": list(dict.fromkeys(row.origin for row in short_term[border])),
        }
