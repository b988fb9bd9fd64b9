"""Tables of payments and interest rates."""

from collections.abc import Iterable

from sap.files.column_types import Amount, Code, Day, Percent, Text
from sap.files.context import Changes, LoadContext, Row
from sap.files.declarations import TABLES, Column, Table
from sap.registry.columns import PARTICIPANT
from sap.registry.services import last_day_reached
from settlement.payments.models import InterestRate, Payment
from settlement.payments.rules import NEARBY
from settlement.payments.services.receipts import receive_payments, reopen_uncovered, reverse_payment


def refuse_what_the_bank_reported(rows: Iterable[Row], day_column: str, context: LoadContext) -> None:
    reported = Payment.objects.filter(from_statement=True, returned_on=None)
    for row in rows if reported.exists() else ():
        days = (row[day_column] - NEARBY, row[day_column] + NEARBY)
        if same := reported.filter(participant=row["participant_id"], amount=row["amount"], date__range=days).first():
            cause = f"A bank statement has already booked this amount from {same.participant_id}, on {same.date}."
            context.refuse(row, "amount", cause, "Leave the row out. If it is other money, load its bank statement.")


def reverse_corrected(changes: Changes, context: LoadContext) -> None:
    refuse_what_the_bank_reported(changes.added, "date", context)
    for old, row in (*changes.changed, *changes.withdrawn):
        payment = Payment.objects.get(pk=old["pk"])
        if payment.from_statement or payment.returned_on:
            cause = f"{payment} {'was returned' if payment.returned_on else 'is a line'} on a bank statement."
            context.refuse(row, "payment", cause, "Leave the row out; a wrong match is undone on the bank line.")
        elif payment.booked:
            reverse_payment(payment, last_day_reached() or payment.date, "withdrawn" if row.withdrawn else "corrected")
            Payment.objects.filter(pk=payment.pk).update(booked=False)


def book_late_payments(changes: Changes, context: LoadContext) -> None:
    if day := last_day_reached():
        receive_payments(day)
        reopen_uncovered({old["participant_id"] for old, _ in (*changes.changed, *changes.withdrawn)}, day)


TABLES.add(
    Table(
        "payments",
        "Bank transfers from participants. A correction reverses the booked payment, and books it again.",
        Payment,
        [
            Column("payment", Code(), key=True, field="code"),
            Column("participant", PARTICIPANT),
            Column("date", Day()),
            Column("amount", Amount()),
            Column("reference", Text(), "An invoice's RF reference or number.", optional=True),
        ],
        before_write=reverse_corrected,
        after_write=book_late_payments,
        after=["collateral"],
    )
)
TABLES.add(
    Table(
        "interest_rates",
        "The reference rate for interest on late payment (HAR 67(4)).",
        InterestRate,
        [Column("valid_from", Day(), key=True), Column("percent", Percent(minimum=None))],
    )
)
