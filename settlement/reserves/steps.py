"""Balancing work in the market day. None of it holds up the participants' invoices: an obstacle is noted and logged."""

import logging
from datetime import date

from clearing.balancing.models import BalancingDay, BalancingTerms, EnergyBid
from clearing.balancing.services.allocating import ACTUAL, validate_day
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, midnight, month_label, month_of
from sap.days import STEPS, MarketDay, Stage, Step, standing_days_only
from settlement.reserves.models import ReserveMonth
from settlement.reserves.services.figures import months_to_settle
from settlement.reserves.services.reports import publish_report, report_due
from settlement.reserves.services.statements import propose, settle_month

log = logging.getLogger(__name__)


def _is_invoice_day(day: MarketDay) -> bool:
    return day.date == day.calendar.invoice_day(month_of(day.date))


def validate_forecasts(day: MarketDay) -> None:
    """Of the past days whose actual bids have come (HCZCAM 19(3))."""
    if not (day.is_last or _is_invoice_day(day)):
        return
    waiting = BalancingDay.objects.filter(
        day__lt=day.date, process=BalancingTerms.Process.MARKET_BASED, validation=None
    )
    for past in waiting.values_list("day", flat=True):
        if EnergyBid.objects.filter(basis=ACTUAL, start__lt=midnight(past + ONE_DAY), end__gt=midnight(past)).exists():
            try:
                validate_day(past, day.now)
            except Refusal as refusal:
                log.warning("The forecast of %s is not validated. %s", past, refusal)


def settle_reserves(day: MarketDay) -> None:
    """Without --approve, the months are only listed for an approver."""
    if not _is_invoice_day(day):
        return
    for month in months_to_settle(before=month_of(day.date)):
        try:
            if day.approve:
                settle_month(month, day.date, notify=False)
            elif propose(month, day.date).drafts:
                _note(month, "The statements wait for an approver.")
        except Refusal as refusal:
            _note(month, str(refusal))
    if day.approve and (quarter := report_due(day.date)):
        publish_report(quarter, day.date)


def _note(month: date, obstacle: str) -> None:
    ReserveMonth.objects.update_or_create(month=month, defaults={"obstacle": obstacle})
    log.warning("Balancing capacity of %s is not settled. %s", month_label(month), obstacle)


STEPS.add(Step("Validate balancing forecasts", Stage.BILLING + 10, validate_forecasts, next_day=standing_days_only))
STEPS.add(Step("Settle balancing capacity", Stage.BILLING + 11, settle_reserves, next_day=standing_days_only))
