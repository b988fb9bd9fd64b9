"""The steps that join clearing and settlement: auctions close, and the month is billed."""

from collections import defaultdict
from datetime import date

from django.db.models import Min

from clearing.auctions.models import Auction
from clearing.auctions.services.books import read_books
from clearing.auctions.services.closing import close_group, groups_to_close
from clearing.rights.services.resale import accept_returns
from sap.core.market_time import market_day, month_of, stamp
from sap.core.money import percent
from sap.days import STEPS, MarketDay, Stage, Step, Waiting, standing_days_only
from sap.registry.services import tax_rates
from settlement.collateral.services.credit import credit_limits
from settlement.cycle.models import BillingRun
from settlement.cycle.services.approval import store_draft
from settlement.cycle.services.billing import compute_bill, issue_bill


def close_auctions(day: MarketDay) -> None:
    for closes, group in groups_to_close(day.date):
        if closes > day.now:
            raise Waiting(f"bidding to close at {stamp(closes)}")
        books = read_books(group, accept_returns(group))
        products = defaultdict(list)
        for book in books:
            for participant in book.bids:
                products[participant].append(book.product)
        limits = {code: credit.limit for code, credit in credit_limits(products, closes).items()}
        vat_rates = {code: percent(rates.vat_percent) for code, rates in tax_rates(day.date).items()}
        close_group(group, books, limits, vat_rates, day.calendar)


def next_closure() -> date | None:
    closes = Auction.objects.filter(status=Auction.Status.ANNOUNCED).aggregate(first=Min("bidding_closes"))["first"]
    return closes and market_day(closes)


def bill_month(day: MarketDay) -> None:
    month = month_of(day.date)
    if day.date != day.calendar.invoice_day(month):
        return
    run, _ = BillingRun.objects.get_or_create(month=month, correction=0)
    if run.status == BillingRun.Status.ISSUED:
        return
    bill = compute_bill(run, day.date, day.date)
    if day.approve or not bill.drafts:
        issue_bill(run, bill, day.date, None, day.now)
    else:
        store_draft(run, bill, None, day.now)
        raise Waiting(f"review and approval of the draft billing month {run}")


STEPS.add(Step("close auctions", Stage.AUCTIONS, close_auctions, next_closure, next_closure))
STEPS.add(Step("bill the month", Stage.BILLING, bill_month, next_day=standing_days_only))
