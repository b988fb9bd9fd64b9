"""Tables of payments and interest rates."""

from sap.files.column_types import Amount, Code, Day, Percent, Text
from sap.files.context import Changes, LoadContext
from sap.files.declarations import TABLES, Column, Table
from sap.registry.columns import PARTICIPANT
from sap.registry.services import last_day_reached
from settlement.payments.models import InterestRate, Payment
from settlement.payments.services.receipts import receive_payments, reopen_uncovered, reverse_payment


def reverse_corrected(changes: Changes, context: LoadContext) -> None:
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
