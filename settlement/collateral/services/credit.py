"""Credit limits (HAR 23)."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction

from django.db.models import F, Sum

from clearing.auctions.models import Auction
from clearing.auctions.rules import Product, payment_obligation
from clearing.auctions.services.books import open_for_bids, read_books
from clearing.rights.services.resale import returned_to
from sap.core.market_time import ONE_DAY, market_day, midnight
from sap.core.money import Cents, percent, round_cents
from sap.core.working_days import WorkingDays
from sap.registry.services import tax_rates, working_days
from settlement.collateral import rules
from settlement.collateral.services.deposits import held_guarantees
from settlement.invoicing.models import UNBILLED, Figure
from settlement.invoicing.rules import RIGHTS
from settlement.invoicing.services.figures import next_instalments
from settlement.payments.services.items import business_accounts, unpaid


@dataclass(frozen=True)
class Position:
    """What a participant's credit limits are made of. They differ only in the guarantees and bids that count."""

    cash: Cents
    guarantees: Sequence[rules.Guarantee]
    unpaid: Cents
    instalments: Cents
    vat: Fraction
    bids: Mapping[Auction, Cents]  # the maximum payment obligation in each
    calendar: WorkingDays

    def counting(self, day: date, products: Collection[Product]) -> list[rules.Guarantee]:
        return [guarantee for guarantee in self.guarantees if rules.counts(guarantee, day, products, self.calendar)]

    def limit(self, day: date, products: Collection[Product], without: Collection[Auction] = ()) -> rules.CreditLimit:
        guaranteed = sum(guarantee.undrawn for guarantee in self.counting(day, products))
        bidding = sum(owed for auction, owed in self.bids.items() if auction not in without)
        return rules.CreditLimit(self.cash, guaranteed, self.unpaid, self.instalments, bidding)

    @property
    def products(self) -> list[Product]:
        return [auction.product for auction in self.bids]


def positions(codes: Collection[str], day: date, auctions: Sequence[Auction]) -> dict[str, Position]:
    """With the participants' bids in those auctions."""
    vat = {code: percent(rates.vat_percent) for code, rates in tax_rates(day).items()}
    cash, owed, instalments = business_accounts(codes), unpaid(codes), next_instalments(codes)
    guarantees = defaultdict(list)
    for row in held_guarantees().filter(participant__in=codes):
        guarantees[row.participant_id].append(row.guarantee)
    bidding: dict[str, dict[Auction, Cents]] = defaultdict(dict)
    if auctions:
        for auction, book in zip(auctions, read_books(auctions, returned_to(auctions), codes), strict=True):
            for code, bids in book.bids.items():
                bidding[code][auction] = payment_obligation(book, bids, vat[code])
    calendar = working_days()
    return {
        code: Position(
            cash[code],
            guarantees[code],
            owed[code],
            round_cents(instalments[code] * (1 + vat[code])),
            vat[code],
            bidding[code],
            calendar,
        )
        for code in codes
    }


def credit_limits(products: Mapping[str, Sequence[Product]], at: datetime) -> dict[str, rules.CreditLimit]:
    """For each participant, with the products that its guarantees must outlast. Bids closing `at` are left out."""
    day = market_day(at)
    found = positions(list(products), day, open_for_bids(at))
    return {code: position.limit(day, products[code]) for code, position in found.items()}


def current_positions(codes: Collection[str], day: date) -> dict[str, Position]:
    """Bids count from the opening of their auction until it is cleared, which may be some time after it closes."""
    uncleared = Auction.objects.filter(status=Auction.Status.ANNOUNCED, bidding_opens__lt=midnight(day + ONE_DAY))
    return positions(codes, day, list(uncleared.exclude(method=Auction.Method.EXTERNAL)))


def current_limits(codes: Collection[str], day: date) -> dict[str, rules.CreditLimit]:
    return {code: own.limit(day, own.products) for code, own in current_positions(codes, day).items()}


def unsecured(participant: str, day: date, *, to_the_end: bool = False) -> Cents:
    """What is neither paid nor secured, of the invoices and the next two instalments, or of all instalments."""
    position = positions([participant], day, [])[participant]
    # The four working days of HAR 21(3) matter only for auctions.
    valid = sum(guarantee.undrawn for guarantee in position.guarantees if guarantee.valid_until >= day)
    credit = position.limit(day, [])._replace(guarantees=valid)
    if to_the_end:
        left = Figure.objects.filter(UNBILLED, kind=RIGHTS, participant=participant)
        total = left.aggregate(total=Sum(F("amount") - F("billed")))["total"] or 0
        credit = credit._replace(instalments=round_cents(total * (1 + position.vat)))
    return max(0, -credit.before_floor)
