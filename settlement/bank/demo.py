"""Invented scenes: a punctual payer, a late payer whose guarantee is drawn, a defaulter, and the bank's month."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import partial
from random import Random
from typing import Any

from django.utils import timezone

from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, add_months, market_day, midnight, month_end, month_of, months_between
from sap.core.working_days import WorkingDays
from sap.demo.invented.companies import participant
from sap.demo.invented.plan import small_plan
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.loader import load_files, load_rows
from sap.files.sheets import Blob
from sap.ledger.models import Account
from sap.ledger.services import balances
from sap.registry.models import Participant
from sap.registry.services import the_operator
from settlement.bank.camt import Movement
from settlement.bank.invented import invented_statement
from settlement.bank.models import Statement
from settlement.bank.services.payouts import approve_run, owed_by_operator, prepare_run
from settlement.collateral.models import ChangeRequest, Demand
from settlement.collateral.services.incidents import notify_shortfalls
from settlement.collateral.services.requests import accept_request, make_request
from settlement.disputes.services import invoices_of, raise_dispute
from settlement.payments.models import OpenItem
from settlement.standing.services import suspend

CALENDAR = WorkingDays()
LATE, PUNCTUAL, DEFAULTER = "P07", "P08", "P09"
TRADERS = {
    LATE: ("Norrvik Kraft AB", "Luleå", "SE"),
    PUNCTUAL: ("Ribeira Energia Lda", "Évora", "PT"),
    DEFAULTER: ("Mistral Négoce SAS", "Nîmes", "FR"),
}
BANK = {"bank": "Example Bank AG (invented)", "bank_address": "7 Example Square, 60311 Frankfurt", "bank_country": "DE"}
STRANGERS_IBAN = "DE89370400440532013000"  # the standard's own example
LADDER_WORKING_DAYS = 11  # from the invoice day until after the call


def _noon(day: date) -> datetime:
    return midnight(day) + timedelta(hours=12)


def _missed_month(today: date) -> date:
    """The latest billing month whose unpaid invoices have come to a call."""
    months = (add_months(today, -back) for back in range(3))
    return next(m for m in months if CALENDAR.after(CALENDAR.invoice_day(m), LADDER_WORKING_DAYS) < today)


def three_traders(stage: Stage) -> None:
    month, chance = _missed_month(stage.today), Random(7)
    first, joined = add_months(month, 1), month - timedelta(days=20)
    product = {"first_day": first, "last_day": month_end(add_months(first, 5))}
    times = {"bidding_opens": _noon(joined), "bidding_closes": _noon(month - timedelta(days=8))}
    auction = f"BE-DE-S-{first:%y%m%d}"
    guarantee = {"form": "guarantee", "amount": "400000", "received": joined, "rating": "A-", **BANK}
    soon = stage.today + timedelta(days=20)
    tables: dict[str, list[dict[str, Any]]] = {
        "participants": [
            participant(code, *where, chance) | {"pays_by": "transfer"} for code, where in TRADERS.items()
        ],
        "collateral": [
            {"collateral": f"CASH-{LATE}", "participant": LATE, "form": "cash", "amount": "20000", "received": joined},
            {"collateral": "LG-4711", "participant": LATE, "valid_until": add_months(first, 9), **guarantee},
            {"collateral": "LG-5090", "participant": PUNCTUAL, "valid_until": soon, **guarantee},
        ],
        "auctions": [{"auction": auction, "method": "external", **product, **times}],
        "awards": [
            {"auction": auction, "participant": code, "from": "BE", "to": "DE", "mw": mw, "price": "12.50"}
            for code, mw in ((LATE, 12), (PUNCTUAL, 8), (DEFAULTER, 2))
        ],
    }
    load_rows(tables, source="the demo")


def _load_statement(day: date, movements: Sequence[Movement]) -> None:
    latest, name = Statement.objects.first(), f"{day:%Y}-{Statement.objects.count() + 1:03d}"
    opening = latest.closing if latest else sum(balances(Account.BANK).values())
    numbered = [replace(movement, bank_reference=f"{name}/{n}") for n, movement in enumerate(movements, 1)]
    statement = Blob(f"camt053-{name}.xml", invented_statement(name, the_operator().iban, opening, numbered))
    if problems := load_files([statement]).problems:
        raise Refusal(problems)


def _punctual_payments(day: date) -> Iterator[Movement]:
    unpaid = OpenItem.objects.filter(open__gt=0).select_related("participant", "tso", "document")
    for item in unpaid.defer("document__content"):
        if item.tso_id or item.participant_id == PUNCTUAL:
            yield Movement(day, item.open, name=item.company.name, iban=item.company.iban, text=item.document.reference)


def banking_day(stage: Stage, day: date) -> None:
    """Payouts are approved and leave the bank; the TSOs and the punctual payer pay."""
    movements = list(_punctual_payments(day))
    if any(not owed.hold for owed in owed_by_operator(day)):
        run = approve_run(prepare_run(stage.users["finance"], _noon(day)).pk, stage.users["approver"], _noon(day))
        for payout in run.payouts.all():
            sent = Movement(day, -payout.amount, end_to_end=str(payout), text=payout.text)
            movements.append(replace(sent, name=payout.name, iban=payout.iban))
    if movements:
        _load_statement(day, movements)


def work_in_hand(stage: Stage) -> None:
    now, finance, trader, yesterday = (
        timezone.now(),
        stage.users["finance"],
        stage.users["participant"],
        stage.today - ONE_DAY,
    )
    parties = Participant.objects.in_bulk()
    movements = [
        Movement(yesterday, 1_250_00, name="Sundry Supplies Ltd (invented)", iban=STRANGERS_IBAN, text="Order 88213"),
        Movement(yesterday, 15_000_00, name=parties[LATE].name, iban=parties[LATE].iban, text="as agreed by phone"),
        Movement(yesterday, -42_50, text="Account charges"),
    ]
    for demand in Demand.objects.filter(guarantee="LG-4711").order_by("pk")[:1]:
        movements.append(Movement(yesterday, demand.outstanding, name=BANK["bank"], text=demand.letter.reference))
    _load_statement(yesterday, movements)
    suspend(parties[DEFAULTER], "71(1)(a)", "It has not paid, and holds no collateral to call.", finance, now)
    notify_shortfalls(stage.today)

    lodged = {
        "guarantee": "LG-6123",
        "amount": 2_500_000_00,
        "valid_until": add_months(stage.today, 14),
        "rating": "Aa3",
    }
    make_request(ChangeRequest(participant=parties["P01"], kind="guarantee", **lodged, **BANK), trader, now)
    withdrawal = make_request(
        ChangeRequest(participant=parties["P02"], kind="withdrawal", amount=750_000_00), finance, now
    )
    accept_request(withdrawal.pk, finance, now)
    prepare_run(finance, now)

    invoice = invoices_of("P01")[0]
    nature = "On the 21st, from 17:00 to 20:00, the French price is not the one that the exchange published."
    raise_dispute(
        parties["P01"], invoice.number, 18_400_00, nature, trader, min(stage.today, CALENDAR.after(invoice.issued, 9))
    )
    stage.say(f"{LATE} paid late, and its guarantee was drawn; {DEFAULTER} is suspended: see /admin/exposure/.")


def _add_scenes(today: date) -> None:
    SCENES.add(Scene("three traders who pay by transfer", three_traders, (today - _missed_month(today)).days + 22))
    for month in months_between(add_months(small_plan(today).first_month, -1), month_of(today)):
        if (day := CALENDAR.after(CALENDAR.invoice_day(month), 3)) < today:
            play = partial(banking_day, day=day)
            SCENES.add(Scene(f"payments and payouts of {month:%B %Y}", play, (today - day).days + 1))
    SCENES.add(Scene("a bank statement, a suspension, a dispute and a payment run", work_in_hand))


_add_scenes(market_day(timezone.now()))
