"""An invoice's totals: gross-up, VAT, self-billing and netting (HAR 64, 65)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from sap.core.market_time import add_months
from sap.core.money import Cents, percent, round_cents
from sap.core.working_days import WorkingDays

RIGHTS, INTEREST = "rights", "interest"
PAYMENT_WORKING_DAYS = 5  # HAR 65(9)
PAYOUT_WORKING_DAYS = 7  # HAR 65(12)


class TaxedAmount(NamedTuple):
    kind: str
    amount: Cents  # positive when the participant owes
    vat_percent: str
    withholding_percent: str


class VatGroup(NamedTuple):
    vat_percent: str
    charges: Cents
    gross_up: Cents
    charges_vat: Cents
    credits: Cents
    credits_vat: Cents


class Totals(NamedTuple):
    charges: Cents
    gross_up: Cents
    charges_vat: Cents
    credits: Cents
    credits_vat: Cents
    interest: Cents

    @property
    def payable(self) -> Cents:
        """The participant withholds the gross-up for its tax office, so it is not paid here (HAR 65(8))."""
        return self.charges + self.charges_vat - self.credits - self.credits_vat + self.interest


def first_billing_month(kind: str, delivery_month: date) -> date:
    """Rights are paid ahead (HAR 65(1)), and all else in arrears."""
    return add_months(delivery_month, {RIGHTS: -1, INTEREST: 0}.get(kind, 1))


def gross_up(charges: Cents, withholding_percent: str) -> Cents:
    """HAR 64(2). VAT is not grossed up (64(3))."""
    return round_cents(charges / (1 - percent(withholding_percent))) - charges


def vat(base: Cents, vat_percent: str) -> Cents:
    return round_cents(base * percent(vat_percent))


def vat_groups(lines: Iterable[TaxedAmount]) -> list[VatGroup]:
    """VAT is computed once for each rate, never line by line. Interest carries none."""
    charges: dict[str, dict[str, Cents]] = defaultdict(lambda: defaultdict(int))
    credits: dict[str, Cents] = defaultdict(int)
    for line in lines:
        if line.kind == RIGHTS:
            charges[line.vat_percent][line.withholding_percent] += line.amount
        elif line.kind != INTEREST:
            credits[line.vat_percent] -= line.amount
    groups = []
    for rate in sorted(charges.keys() | credits.keys(), key=percent):
        net = sum(charges[rate].values())
        extra = sum(gross_up(amount, withheld) for withheld, amount in charges[rate].items())
        groups.append(VatGroup(rate, net, extra, vat(net + extra, rate), credits[rate], vat(credits[rate], rate)))
    return groups


def totals(lines: Sequence[TaxedAmount], groups: Sequence[VatGroup]) -> Totals:
    taxed = {name: sum(getattr(group, name) for group in groups) for name in VatGroup._fields[1:]}
    return Totals(**taxed, interest=sum(line.amount for line in lines if line.kind == INTEREST))


def due_date(issued: date, payable: Cents, calendar: WorkingDays) -> date:
    return calendar.after(issued, PAYOUT_WORKING_DAYS if payable < 0 else PAYMENT_WORKING_DAYS)
