"""Cash and guarantees agree with the ledger."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, QuerySet, Sum

from sap.audits import AUDITS, Audit
from sap.core.money import Cents, grouped
from sap.ledger.models import Account
from sap.registry.models import Participant, party_key
from settlement.collateral.models import Call, ChangeRequest, Collateral
from settlement.collateral.services.deposits import held_guarantees
from settlement.payments.audits import summed, unlike_ledger
from settlement.payments.models import Payment, Settlement

ACCEPTED = ChangeRequest.objects.filter(status=ChangeRequest.Status.ACCEPTED)


def _by_party(rows: QuerySet[Any], amount: Any, participant: str = "participant") -> list[tuple[str, Cents]]:
    totals = rows.order_by().values_list(participant).annotate(total=Sum(amount))
    return [(party_key(Participant.ROLE, code), total) for code, total in totals if code]


def cash_unlike_ledger() -> Iterator[str]:
    used = Settlement.objects.filter(means__in=[Settlement.Means.PAYMENT, Settlement.Means.ACCOUNT])
    debits = summed(
        _by_party(Collateral.objects.filter(form=Collateral.Form.CASH, status=Collateral.Status.HELD), -F("amount")),
        _by_party(Payment.objects.filter(booked=True, returned_on=None), -F("amount")),
        _by_party(used, "amount", "item__participant"),
        _by_party(Call.objects.filter(demand=None), "amount"),
        _by_party(ACCEPTED.filter(kind=ChangeRequest.Kind.WITHDRAWAL), "amount"),
    )
    return unlike_ledger(Account.BUSINESS_ACCOUNT, debits, "deposits and payments less what was taken out")


def guarantees_unlike_ledger() -> Iterator[str]:
    undrawn = dict(_by_party(held_guarantees(), F("amount") - F("drawn") - F("released")))
    yield from unlike_ledger(Account.GUARANTEES, undrawn, "the undrawn guarantees")
    drawn = summed(Call.objects.exclude(demand=None).values_list("collateral", "amount"))
    released = summed(ACCEPTED.filter(kind=ChangeRequest.Kind.RELEASE).values_list("guarantee", "amount"))
    for row in Collateral.objects.filter(form=Collateral.Form.GUARANTEE):
        if (row.drawn, row.released) != (drawn[row.code], released[row.code]) or row.undrawn < 0:
            yield (
                f"Of {row}, for {grouped(row.amount)}, {grouped(row.drawn + row.released)} counts as used, and its "
                f"calls and releases come to {grouped(drawn[row.code] + released[row.code])}."
            )


AUDITS.add(Audit("Each business account in the ledger is what was paid in less what was taken", cash_unlike_ledger))
AUDITS.add(Audit("The guarantees in the ledger are those held, less calls and releases", guarantees_unlike_ledger))
