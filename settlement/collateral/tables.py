"""Tables of collateral."""

from sap.files.column_types import Amount, Choice, Code, Day, Text
from sap.files.context import Changes, LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Table
from sap.files.export import model_export
from sap.registry.columns import PARTICIPANT
from sap.registry.identifiers import Country
from sap.registry.services import last_day_reached
from settlement.collateral.models import Call, Collateral
from settlement.collateral.services.deposits import receive_collateral


def check_validity(row: Row, context: LoadContext) -> None:
    if row["form"] == Collateral.Form.GUARANTEE and (row["valid_until"] or row["received"].min) < row["received"]:
        raise RowError("valid_until", "A guarantee needs a last day, on or after its receipt.", "Give it.")


def keep_booked(changes: Changes, context: LoadContext) -> None:
    for old, row in (*changes.changed, *changes.withdrawn):
        if Collateral.objects.filter(pk=old["pk"], booked=True).exists():
            context.refuse(row, "collateral", f"{old['pk']} has been booked.", "Leave the row as it was loaded.")


def book_late_collateral(changes: Changes, context: LoadContext) -> None:
    if day := last_day_reached():
        receive_collateral(day)


TABLES.add(
    Table(
        "collateral",
        "Cash deposits and bank guarantees (HAR 19 to 21).",
        Collateral,
        [
            Column("collateral", Code(), key=True, field="code"),
            Column("participant", PARTICIPANT),
            Column("form", Choice(*Collateral.Form.values)),
            Column("amount", Amount()),
            Column("received", Day()),
            Column("valid_until", Day(), "A guarantee's last day.", optional=True),
            Column("bank", Text(), optional=True),
            Column("bank_country", Country(), optional=True),
            Column("rating", Text(10), optional=True),
        ],
        check_row=check_validity,
        before_write=keep_booked,
        after_write=book_late_collateral,
    )
)
EXPORTS.add(
    model_export(
        "collateral_calls",
        "Calls on collateral: a row for each invoice and source.",
        Call.objects.all(),
        "date participant collateral amount number",
        number="item",
    )
)
