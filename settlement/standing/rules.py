"""Grounds for suspension and termination, and the instalments that lapse (HAR 71 to 73)."""

from datetime import date, datetime
from typing import NamedTuple

from clearing.auctions.rules import Product
from sap.core.market_time import hour_of, month_hours
from sap.core.money import Cents, round_ratio

LONGEST_SUSPENSION = 30  # working days, after which termination is possible (HAR 72(5)(a))


class Ground(NamedTuple):
    text: str
    notice_working_days: int = 0
    instalments_lapse: bool = False


SUSPENSION = {
    "71(1)(a)": Ground("failure to pay"),
    "71(1)(b)": Ground("failure to provide and maintain collateral"),
    "71(1)(c)": Ground("a breach with a significant financial impact"),
    "71(1)(d)": Ground("the conditions for participation are no longer met"),
    "71(1)(e)": Ground("economic and trade sanctions"),
    "71(2)": Ground("a minor breach that was not remedied"),
}
OWN_REQUEST = "72(1)"
TERMINATION = {
    OWN_REQUEST: Ground("the participant's own request", 30),
    "72(3)": Ground("a breach by the platform that was not remedied", 20, instalments_lapse=True),
    "72(4)": Ground("a termination event of HAR 72(5)"),
    "73(5)": Ground("force majeure for more than six months", 10, instalments_lapse=True),
}
GROUNDS = SUSPENSION | TERMINATION


class Remainder(NamedTuple):
    amount: Cents
    hours_used: int
    hours: int


def after_lapse(instalment: Cents, month: date, product: Product, terminated: datetime) -> Remainder:
    """The part of an instalment that pays for the hours before termination (HAR 72(3), 73(5))."""
    hours = month_hours(month) if product.whole_months else product.hours
    used = min(max(hour_of(terminated) - hours.start, 0), len(hours))
    return Remainder(round_ratio(instalment * used, len(hours)), used, len(hours))
