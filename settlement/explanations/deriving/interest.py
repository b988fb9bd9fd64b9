"""Interest on late payment (HAR 67(4))."""

from datetime import date
from fractions import Fraction
from typing import Any

from sap.core.money import euros, round_cents
from sap.documents.explaining import Input, Link
from sap.documents.spreadsheets import Column, Table, decimal, money
from sap.documents.wording import amount, figure, long_day
from settlement.explanations.deriving.derivation import AMOUNT, Derivation, added, eur, exact_eur, expect
from settlement.explanations.deriving.hourly_views import in_euros
from settlement.invoicing.models import Invoice
from settlement.payments.rules import DAYS_A_YEAR, MARGIN_POINTS, MINIMUM_INTEREST, Accrual, interest

SUMMARY = (
    "Interest runs from the day after the due date to the day of payment, on what was open as each day began, at the "
    f"reference rate plus {MARGIN_POINTS} points, rounded up to a half. It is at least {eur(MINIMUM_INTEREST)} for "
    "each invoice, and negative where we owe it to you."
)
COLUMNS = (
    Column("Invoice"),
    Column("First day"),
    Column("Last day"),
    Column("Days", 0),
    money("Open", summed=False),
    Column("Rate a year (%)", 2),
    AMOUNT,
)


def _accruals(invoice: dict[str, Any]) -> list[Accrual]:
    return [
        Accrual(date.fromisoformat(first), date.fromisoformat(last), still_open, Fraction(rate))
        for first, last, still_open, rate in invoice["accruals"]
    ]


def _sign(invoice: dict[str, Any]) -> int:
    return 1 if invoice["amount"] > 0 else -1


def _days(period: Accrual) -> int:
    return (period.last_day - period.first_day).days + 1


def derive_interest(workings: dict[str, Any]) -> Derivation:
    invoices = workings["invoices"]
    rows = [
        (
            i["number"],
            str(p.first_day),
            str(p.last_day),
            _days(p),
            euros(p.open),
            decimal(p.yearly_percent),
            in_euros(_sign(i) * p.exact),
        )
        for i in invoices
        for p in _accruals(i)
    ]
    derivation = Derivation(SUMMARY, "HAR 67(4)", Table("Days", COLUMNS, rows))
    for invoice in invoices:
        periods, number = _accruals(invoice), invoice["number"]
        link = Link("payable", number) if Invoice.objects.filter(pk=number).exists() else None
        cause = f"due {long_day(invoice['due'])}, {invoice['reason']}"
        derivation.note(f"Owed on {number}", cause, eur(invoice["amount"]), link=link)
        for period in periods:
            formula = f"{amount(period.open)} × {figure(period.yearly_percent)}% × {_days(period)} ÷ {DAYS_A_YEAR} days"
            derivation.note(
                f"{long_day(period.first_day)} to {long_day(period.last_day)}", formula, exact_eur(period.exact)
            )
            derivation.inputs += _rates_during(period, workings["rates"])
        expect(_sign(invoice) * interest(periods), invoice["interest"])
        accrued = amount(round_cents(sum(period.exact for period in periods)))
        formula = f"the greater of {amount(MINIMUM_INTEREST)} and {accrued}"
        derivation.note(f"Interest on {number}", formula, eur(invoice["interest"]), "HAR 67(4)")
    charged = [invoice["interest"] for invoice in invoices]
    derivation.arrive("Interest", added(charged), sum(charged), row="The minimum, and rounding")
    return derivation


def _rates_during(period: Accrual, rates: list[list[str]]) -> list[Input]:
    started = [rate for rate in rates if rate[0] <= str(period.first_day)][-1:]
    changed = [rate for rate in rates if str(period.first_day) < rate[0] <= str(period.last_day)]
    return [Input("Reference rate", f"{rate}% from {long_day(day)}", origin) for day, rate, origin in started + changed]
