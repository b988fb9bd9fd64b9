"""Tables of payments and interest rates."""

from sap.files.column_types import Amount, Code, Day, Percent, Text
from sap.files.context import Changes, LoadContext
from sap.files.declarations import TABLES, Column, Table
from sap.registry.columns import PARTICIPANT
from sap.registry.services import last_day_reached
from settlement.payments.models import InterestRate, Payment
from settlement.payments.services.receipts import receive_payments


def keep_booked(changes: Changes, context: LoadContext) -> None:
    for old, row in (*changes.changed, *changes.withdrawn):
        if Payment.objects.filter(pk=old["pk"], booked=True).exists():
            context.refuse(row, "payment", f"{old['pk']} has been booked.", "Leave the row as it was loaded.")


def book_late_payments(changes: Changes, context: LoadContext) -> None:
    if day := last_day_reached():
        receive_payments(day)


TABLES.add(
    Table(
        "payments",
        "Bank transfers from participants.",
        Payment,
        [
            Column("payment", Code(), key=True, field="code"),
            Column("participant", PARTICIPANT),
            Column("date", Day()),
            Column("amount", Amount()),
            Column("reference", Text(), "An invoice's RF reference or number.", optional=True),
        ],
        before_write=keep_booked,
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
