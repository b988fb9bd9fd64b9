"""Credit limits (HAR 23)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime

from clearing.auctions.rules import Product, payment_obligation
from clearing.auctions.services.books import open_for_bids, read_books
from clearing.rights.services.resale import returned_to
from sap.core.market_time import market_day
from sap.core.money import percent, round_cents
from sap.registry.services import tax_rates, working_days
from settlement.collateral import rules
from settlement.collateral.models import Collateral
from settlement.invoicing.services.figures import next_instalments
from settlement.payments.services.items import business_accounts, unpaid


def credit_limits(products: Mapping[str, Sequence[Product]], at: datetime) -> dict[str, rules.CreditLimit]:
    """For each participant, with the products that its guarantees must outlast. Bids closing `at` are left out."""
    day, calendar, codes = market_day(at), working_days(), list(products)
    vat = {code: percent(rates.vat_percent) for code, rates in tax_rates(day).items()}
    cash, owed, instalments = business_accounts(codes), unpaid(codes), next_instalments(codes)
    guaranteed: dict[str, int] = defaultdict(int)
    for row in Collateral.objects.filter(form=Collateral.Form.GUARANTEE, booked=True, participant__in=codes):
        guarantee = rules.Guarantee(row.code, row.amount - row.drawn, row.received, row.valid_until or day.max)
        if rules.counts(guarantee, day, products[row.participant_id], calendar):
            guaranteed[row.participant_id] += guarantee.undrawn
    bidding: dict[str, int] = defaultdict(int)
    if still_open := open_for_bids(at):
        for book in read_books(still_open, returned_to(still_open), codes):
            for code, bids in book.bids.items():
                bidding[code] += payment_obligation(book, bids, vat[code])
    return {
        code: rules.CreditLimit(
            cash[code], guaranteed[code], owed[code], round_cents(instalments[code] * (1 + vat[code])), bidding[code]
        )
        for code in codes
    }
