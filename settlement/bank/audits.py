"""The bank, suspense and transit accounts agree with the statements and the payment files."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet, Sum
from django.db.models.functions import Coalesce

from sap.audits import AUDITS, Audit
from sap.core.errors import Refusal
from sap.core.money import Cents, grouped
from sap.ledger.models import Account
from settlement.bank.models import Line, PaymentRun, Payout, Statement
from settlement.bank.services.payouts import file_of_run
from settlement.collateral.models import Collateral, Demand
from settlement.payments.audits import summed, unlike_ledger
from settlement.payments.models import Payment

Status = Line.Status


def _total(rows: QuerySet[Any]) -> Cents:
    return rows.aggregate(total=Sum("amount"))["total"] or 0


def bank_unlike_ledger() -> Iterator[str]:
    statements = Statement.objects.annotate(moved=Coalesce(Sum("lines__amount"), 0))
    for statement in statements.exclude(closing=F("opening") + F("moved")):
        yield f"The lines of statement {statement} no longer lead from its opening to its closing balance."
    arrived = (
        _total(Line.objects.exclude(status__in=[Status.PENDING, Status.DUPLICATE]))
        + _total(Payment.objects.filter(booked=True, from_statement=False))
        + _total(Collateral.objects.filter(form=Collateral.Form.CASH, status=Collateral.Status.HELD))
    )
    yield from unlike_ledger(Account.BANK, {"": arrived}, "statements, payments and deposits")
    parked = _total(Line.objects.filter(status__in=[Status.PARKED, Status.TO_REFUND]))
    yield from unlike_ledger(Account.SUSPENSE, {"": -parked}, "the lines in the queue")


def transit_unlike_ledger() -> Iterator[str]:
    sent = Payout.objects.filter(status=Payout.Status.SENT).values_list("item__party", "amount")
    demanded = Demand.objects.values_list("call__item__party", "outstanding")
    on_its_way = summed(((party or "", -amount) for party, amount in sent), demanded)
    yield from unlike_ledger(Account.IN_TRANSIT, on_its_way, "demands less payouts")
    for run in PaymentRun.objects.filter(status=PaymentRun.Status.APPROVED).annotate(paid=Sum("payouts__amount")):
        if run.paid != run.total:
            yield f"{run} was approved at {grouped(run.total)}, but its payouts come to {grouped(run.paid or 0)}."
        try:
            file_of_run(run)
        except Refusal as refusal:
            yield refusal.problems[0].cause


AUDITS.add(Audit("The bank and suspense accounts are what statements and loaded payments say", bank_unlike_ledger))
AUDITS.add(Audit("Money in transit is the open demands less the unconfirmed payouts", transit_unlike_ledger))
