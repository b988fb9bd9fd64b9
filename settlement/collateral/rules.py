"""Which collateral counts, and the credit limit (HAR 21 to 25)."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from clearing.auctions.rules import Product
from sap.core.market_time import month_end
from sap.core.money import Cents
from sap.core.working_days import WorkingDays

LEAD_WORKING_DAYS = 4  # HAR 21(3)
DAYS_AFTER_FIRST_MONTH, DAYS_AFTER_SHORT_PRODUCT = 30, 60  # HAR 22
RENEWAL_WORKING_DAYS = 4  # before expiry, HAR 22(2)
ANSWER_WORKING_DAYS = 4  # HAR 21(5), 24(5)
MENDING_WORKING_DAYS = 2  # HAR 25(2)
SUBSTITUTE_WORKING_DAYS = 5  # after a bank loses its rating, HAR 21(1)(i)
DEMAND_WORKING_DAYS = 5  # after which finance chases a bank that has not paid

EU = "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK"
BANK_COUNTRIES = frozenset(f"{EU} IS LI NO CH".split())
# From the best down, in capitals.
S_AND_P_AND_FITCH = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C RD SD D NR"
MOODYS = "AAA AA1 AA2 AA3 A1 A2 A3 BAA1 BAA2 BAA3 BA1 BA2 BA3 B1 B2 B3 CAA1 CAA2 CAA3 CA C"
NOTCHES = {grade: notch for scale in (S_AND_P_AND_FITCH, MOODYS) for notch, grade in enumerate(scale.split())}
LOWEST_NOTCH = NOTCHES["BBB+"]  # and Baa1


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


class Exposure(NamedTuple):
    """A participant's cover against its next payment (HAR 25(1)(a))."""

    business_account: Cents
    guarantees: Cents  # valid until `valid_until` or longer
    expiring: Cents  # the other guarantees
    valid_until: date
    unpaid: Cents
    instalments: Cents  # on the next invoice, with VAT

    @property
    def headroom(self) -> Cents:
        return self.business_account + self.guarantees - self.unpaid - self.instalments

    @property
    def shortfall(self) -> Cents:
        return max(0, -self.headroom)


def grade(rating: str) -> str:
    return rating.upper().replace(" ", "").replace("−", "-").replace("–", "-")


def is_rating(rating: str) -> bool:
    return grade(rating) in NOTCHES


def bank_faults(country: str, rating: str, affiliated: bool) -> Iterator[str]:
    """Why a bank may not issue a guarantee. What is not stated is not held against it."""
    if country and country not in BANK_COUNTRIES:
        yield f"The bank is established in {country}, not in the EU, the EEA or Switzerland (HAR 21(1)(h))."
    if rating and NOTCHES.get(grade(rating), len(NOTCHES)) > LOWEST_NOTCH:
        yield f"The bank's rating, {rating}, is below BBB+ or Baa1 (HAR 21(1)(i))."
    if affiliated:
        yield "The bank is an affiliate of the participant (HAR 21(1)(j))."


def validity_for_month(month: date) -> date:
    return month_end(month) + timedelta(DAYS_AFTER_FIRST_MONTH)


def validity_needed(product: Product) -> date:
    if product.whole_months:
        return validity_for_month(product.first_day)
    return product.last_day + timedelta(DAYS_AFTER_SHORT_PRODUCT)


def counts(guarantee: Guarantee, day: date, products: Iterable[Product], calendar: WorkingDays) -> bool:
    needed = max(map(validity_needed, products), default=day)
    return calendar.after(guarantee.received, LEAD_WORKING_DAYS) <= day and guarantee.valid_until >= needed
