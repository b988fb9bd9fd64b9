"""One participant's collateral and credit, as it and finance both see them."""

from collections.abc import Iterator
from datetime import date
from operator import itemgetter
from typing import Any

from django.http import HttpRequest

from clearing.auctions.models import Auction
from sap.core.market_time import market_day
from sap.web.access import has_role
from sap.web.panels import Col, Figure, Figures, Grid, Listing, badge, in_euros, shown
from sap.web.roles import PARTICIPANT
from settlement.collateral import rules
from settlement.collateral.models import Call, ChangeRequest, Collateral, CollateralIncident
from settlement.collateral.services.credit import Position, current_positions
from settlement.collateral.services.exposure import exposures
from settlement.payments.screens import document_column
from settlement.payments.services.advance import coming_billing_month

SUM = [Col("", itemgetter(0)), Col("EUR", itemgetter(1), "money", total=True)]
AUCTIONS_SHOWN, LATEST = 12, 20
TONES = {"held": "good", "accepted": "good", "refused": "bad", "waiting": "warn", "expected": "warn"}


def status_of(row: Any) -> str:
    return badge(row.get_status_display(), TONES.get(row.status, ""))


def credit_panels(request: HttpRequest, code: str, day: date) -> Iterator[Any]:
    position = current_positions([code], day)[code]
    credit, month = position.limit(day, position.products), coming_billing_month(day, position.calendar)
    exposure = exposures(month, position.calendar, [code])[code]
    short = f"{in_euros(-credit.before_floor)} is not secured" if credit.before_floor < 0 else f"On {shown(day)}"
    yield Figures(
        [
            Figure("Credit limit", in_euros(credit.limit), short),
            Figure("Business account", in_euros(credit.business_account)),
            Figure("Guarantees, undrawn", in_euros(sum(guarantee.undrawn for guarantee in position.guarantees))),
            Figure(
                "Next payment",
                f"{in_euros(exposure.shortfall)} short" if exposure.shortfall else "Secured",
                f"Invoice day {shown(position.calendar.invoice_day(month))}",
            ),
        ]
    )
    # Bids are sealed until closure, so the office sees only their sum.
    own = has_role(request.user, PARTICIPANT)
    bids = (
        {str(auction): owed for auction, owed in position.bids.items()} if own else {"open auctions": credit.open_bids}
    )
    yield Grid([_make_up(credit, bids), _next_payment(exposure, month)])
    if own:
        yield _by_auction(position, day)
    yield _holdings(code, position, day)
    yield from (listing for listing in _history(request, code) if listing.rows)


def _make_up(credit: rules.CreditLimit, bids: dict[str, int]) -> Listing:
    rows = [
        ("Business account", credit.business_account),
        ("Guarantees that count", credit.guarantees),
        ("Unpaid invoices", -credit.unpaid),
        ("The next two instalments of each auction won, with VAT", -credit.instalments),
        *((f"Maximum payment obligation in {auction}", -owed) for auction, owed in bids.items()),
    ]
    return Listing("How the credit limit is made up", SUM, rows, note="The limit is never below zero (HAR 19(4), 23).")


def _next_payment(exposure: rules.Exposure, month: date) -> Listing:
    rows = [
        ("Business account", exposure.business_account),
        (f"Guarantees valid until {shown(exposure.valid_until)} or later", exposure.guarantees),
        ("Unpaid invoices", -exposure.unpaid),
        (f"Instalments on the invoice of {month:%B}, with VAT", -exposure.instalments),
    ]
    return Listing("Cover for the next payment", SUM, rows, note="Below zero, it is a collateral incident (HAR 25).")


def _by_auction(position: Position, day: date) -> Listing:
    coming = Auction.objects.filter(status=Auction.Status.ANNOUNCED).exclude(method=Auction.Method.EXTERNAL)
    rows = []
    for auction in coming.order_by("bidding_closes", "code")[:AUCTIONS_SHOWN]:
        credit = position.limit(max(day, market_day(auction.bidding_closes)), [auction.product], [auction])
        rows.append((auction, credit, position.bids.get(auction, 0)))
    columns = [
        Col("Auction", lambda row: row[0].code),
        Col("Closes", lambda row: row[0].bidding_closes),
        Col("Guarantees must last until", lambda row: rules.validity_needed(row[0].product)),
        Col("Guarantees that count", lambda row: row[1].guarantees, "money"),
        Col("Credit limit", lambda row: row[1].limit, "money"),
        Col("Maximum payment obligation", itemgetter(2), "money"),
        Col(
            "Bids",
            lambda row: (
                badge("At risk", "bad") if row[2] > row[1].limit else badge("Covered", "good") if row[2] else ""
            ),
        ),
    ]
    note = "At closure, bids above the limit are excluded from the lowest price up (HAR 34(2))."
    return Listing("Credit limit in the coming auctions", columns, rows, "No auction is announced.", note)


def _holdings(code: str, position: Position, day: date) -> Listing:
    counting = {guarantee.code for guarantee in position.counting(day, position.products)}

    def remark(row: Collateral) -> str:
        if row.status != Collateral.Status.HELD:
            return row.faults if row.status == Collateral.Status.REFUSED else ""
        if row.form == Collateral.Form.CASH:
            return "Paid into the business account"
        if day < (first := position.calendar.after(row.received, rules.LEAD_WORKING_DAYS)):
            return f"Counts from {shown(first)}"
        renew_by = position.calendar.after(row.guarantee.valid_until, -rules.RENEWAL_WORKING_DAYS)
        return f"Renew by {shown(renew_by)}" + ("" if row.code in counting else "; too short for the open bids")

    columns = [
        Col("Collateral", "code"),
        Col("Form", "get_form_display"),
        Col("Bank", "bank"),
        Col("Received", "received"),
        Col("Valid until", "valid_until"),
        Col("Amount", "amount", "money"),
        Col("Drawn or released", lambda row: row.drawn + row.released or None, "money"),
        Col("Status", status_of),
        Col("Remark", remark),
    ]
    rows = Collateral.objects.filter(participant=code).order_by("-received", "code")
    return Listing("Deposits and guarantees", columns, rows, "None has been lodged.")


def _history(request: HttpRequest, code: str) -> Iterator[Listing]:
    incidents = [
        Col("Opened", "opened"),
        Col("Incident", "get_kind_display"),
        Col("Deadline", "deadline"),
        Col("Shortfall", "shortfall", "money"),
        Col("Still missing", lambda row: None if row.closed else row.remaining, "money"),
        Col("Closed", "closed"),
        document_column(request, "Notice", "notice_id"),
    ]
    yield Listing("Collateral incidents", incidents, CollateralIncident.objects.filter(participant=code)[:LATEST])
    requests = [
        Col("Received", "received"),
        Col("Request", "get_kind_display"),
        Col("Guarantee", "guarantee"),
        Col("Amount", "amount", "money"),
        Col("Status", status_of),
        Col("Reason", "reason"),
        document_column(request, "Answer", "letter_id"),
    ]
    yield Listing("Requests", requests, ChangeRequest.objects.filter(participant=code)[:LATEST])
    calls = [
        Col("Date", "date"),
        document_column(request, "Invoice", "item_id"),
        Col("Called from", "collateral"),
        Col("Amount", "amount", "money"),
    ]
    yield Listing("Calls", calls, Call.objects.filter(participant=code).order_by("-pk")[:LATEST])
