"""Which collateral counts, and the credit limit (HAR 21 to 23)."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from clearing.auctions.rules import Product
from sap.core.market_time import month_end
from sap.core.money import Cents
from sap.core.working_days import WorkingDays

LEAD_WORKING_DAYS = 4  # HAR 21(3)
DAYS_AFTER_FIRST_MONTH, DAYS_AFTER_SHORT_PRODUCT = 30, 60  # HAR 22


class Guarantee(NamedTuple):
    code: str
    undrawn: Cents
    received: date
    valid_until: date


class CreditLimit(NamedTuple):
    business_account: Cents
    guarantees: Cents
    unpaid: Cents
    instalments: Cents  # the next two of each auction and direction, with VAT
    open_bids: Cents  # the maximum payment obligation in the auctions still open

    @property
    def before_floor(self) -> Cents:
        return self.business_account + self.guarantees - self.unpaid - self.instalments - self.open_bids

    @property
    def limit(self) -> Cents:
        return max(0, self.before_floor)


def validity_needed(product: Product) -> date:
    if product.whole_months:
        return month_end(product.first_day) + timedelta(DAYS_AFTER_FIRST_MONTH)
    return product.last_day + timedelta(DAYS_AFTER_SHORT_PRODUCT)


def counts(guarantee: Guarantee, day: date, products: Iterable[Product], calendar: WorkingDays) -> bool:
    needed = max(map(validity_needed, products), default=day)
    return calendar.after(guarantee.received, LEAD_WORKING_DAYS) <= day and guarantee.valid_until >= needed
