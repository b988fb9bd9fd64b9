"""Looking things up in the registry, as of a date."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Q

from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY
from sap.core.working_days import WorkingDays
from sap.files.models import origin_text
from sap.registry.models import BorderShare, Holiday, MarketClock, Operator, Participant, Restriction, TaxRate


class Share(NamedTuple):
    tso: str
    zone: str
    fraction: Fraction
    valid_from: date
    origin: str


class TaxRates(NamedTuple):
    vat_percent: Decimal
    withholding_percent: Decimal
    origin: str


def working_days() -> WorkingDays:
    return WorkingDays(frozenset(Holiday.objects.values_list("date", flat=True)))


def the_operator() -> Operator:
    if operator := Operator.objects.first():
        return operator
    raise Refusal("No document can be made without the operator's details.", "Load the table operator.")


def last_day_reached() -> date | None:
    """The last day that `run` has finished or begun; None before the first run."""
    if clock := MarketClock.objects.first():
        return clock.day if clock.stage else clock.day - ONE_DAY
    return None


def keys_in_force(day: date) -> dict[str, list[Share]]:
    """The sharing key of each border that has one on that day."""
    keys: dict[str, list[Share]] = defaultdict(list)
    for row in BorderShare.objects.filter(valid_from__lte=day).select_related("source").order_by("-valid_from", "tso"):
        key = keys[row.border_id]
        if not key or key[0].valid_from == row.valid_from:
            key.append(Share(row.tso_id, row.zone_id, Fraction(row.share), row.valid_from, row.origin))
    return dict(keys)


def tax_rates(day: date) -> dict[str, TaxRates]:
    """Every participant's rates on that day."""
    rates = ("vat_percent", "withholding_percent", "source__name", "source_row")
    dated = TaxRate.objects.filter(valid_from__lte=day).order_by("valid_from").values_list("participant_id", *rates)
    rows = (*Participant.objects.values_list("code", *rates), *dated)
    return {code: TaxRates(vat, withheld, origin_text(file, row)) for code, vat, withheld, file, row in rows}


def restricted_participants(at: datetime) -> set[str]:
    """Those suspended or terminated at that instant."""
    current = Restriction.objects.filter(Q(end=None) | Q(end__gt=at), start__lte=at)
    return set(current.values_list("participant_id", flat=True))
