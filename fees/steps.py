"""On the month's invoice day, the TSOs are invoiced too."""

from datetime import date

from fees.services.invoicing import invoice_fees, settle_pools
from fees.services.standing import approved_reports
from sap.days import STEPS, MarketDay, Stage, Step, standing_days_only


def invoice_tsos(day: MarketDay) -> None:
    if day.date == day.calendar.invoice_day(day.date):
        invoice_fees(day.date, notify=not day.approve)
        settle_pools(day.date, notify=not day.approve)


def first_fee_day() -> date | None:
    return min(
        approved_reports().filter(year__invoiced_elsewhere=False).values_list("effective", flat=True), default=None
    )


STEPS.add(Step("fee invoices", Stage.BILLING + 50, invoice_tsos, first_fee_day, next_day=standing_days_only))
