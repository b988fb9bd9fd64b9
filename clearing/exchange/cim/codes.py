"""The entries of ENTSO-E's code lists that these documents use."""

import re
from enum import StrEnum

EIC_SCHEME = "A01"
NATIONAL_SCHEMES = re.compile("N(AT|BE|BG|CH|CZ|DE|DK|EE|ES|FI|FR|GB|GR|HR|HU|IE|IT|LT|LU|LV|NL|NO|PL|PT|RO|SE|SI|SK)")
# Schedules name Germany's control areas, not its bidding zone.
CONTROL_AREAS = dict.fromkeys(("10YDE-ENBW-----N", "10YDE-EON------1", "10YDE-RWENET---I", "10YDE-VE-------2"), "DE")
MEGAWATT, MEGAWATT_HOUR, EURO = "MAW", "MWH", "EUR"
VARIABLE_BLOCKS = "A03"
FINAL, PROVISIONAL = "A02", "A01"
YES = "A01"


class Role(StrEnum):
    ALLOCATOR = "A07"
    CAPACITY_TRADER = "A29"
    TRADE_RESPONSIBLE = "A30"


class DocumentType(StrEnum):
    SCHEDULE = "A01"
    ALLOCATIONS = "A23"
    BID = "A24"
    ALLOCATION_RESULT = "A25"


class BusinessType(StrEnum):
    EXPLICIT_TRADE = "A03"
    CAPACITY_RIGHTS = "A34"
    PRICED_REQUEST = "A42"


class Contract(StrEnum):
    MONTHLY = "A03"
    YEARLY = "A04"
    LONG_TERM = "A06"
    QUARTERLY = "A08"


class Reason(StrEnum):
    ACCEPTED = "A01"
    REJECTED = "A02"
    VERSION_CONFLICT = "A51"
    SERIES_MISSING = "A52"
    WRONG_RECEIVER = "A53"
    GATE_CLOSED = "A57"
    AGAINST_MARKET_RULES = "A59"
    AUCTION_STATUS = "A74"
    WRONG_SENDER = "A78"
    UNPROCESSABLE = "A94"
    AUCTION_CANCELLED = "A99"
