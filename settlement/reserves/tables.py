"""Curtailments of reserved capacity come in; the TSOs' statements go out."""

from collections.abc import Iterator
from typing import Any

from sap.core.market_time import QUARTER_SECONDS
from sap.core.money import plain
from sap.documents.models import Document
from sap.files.column_types import Amount, Choice, Code, Percent, Reference
from sap.files.context import LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Export, Table, period_columns
from sap.registry.columns import TSO, direction_columns, find_border
from settlement.reserves.kinds import STATEMENT
from settlement.reserves.models import FirmnessCost, ReserveCurtailment


def check_firmness_cost(row: Row, context: LoadContext) -> None:
    if row["shared_regionally"] > row["amount"]:
        raise RowError("shared_regionally", "It is more than the amount.", "Give the part of the amount so shared.")


def statement_lines() -> Iterator[tuple[Any, ...]]:
    for document in Document.objects.filter(kind=STATEMENT.name).order_by("position"):
        for line in document.content["lines"]:
            if line["amount"]:
                head = (document.number, document.issued, document.content["month"], document.tso_id)
                yield *head, line["kind"], line["border"], plain(line["amount"])


TABLES.add(
    Table(
        "reserve_curtailments",
        "Curtailments of firm day-ahead capacity, which cut reserves and energy alike (HCZCAM 22(2)).",
        ReserveCurtailment,
        [
            Column("curtailment", Code(), key=True, field="code"),
            *direction_columns(key=False),
            *period_columns(QUARTER_SECONDS, key=False),
            Column("remaining_percent", Percent(), "The part of the allocated capacity that is left."),
            Column("reason", Choice(*ReserveCurtailment.Reason.values)),
            Column("requested_by", TSO, "The TSO that bears the costs."),
        ],
        complete_key=find_border,
    )
)
TABLES.add(
    Table(
        "firmness_costs",
        "What a curtailment cost a TSO, such as reserves that it had to procure again (HCZCAM 22(3)).",
        FirmnessCost,
        [
            Column("curtailment", Reference(ReserveCurtailment, "reserve_curtailments"), key=True),
            Column("tso", TSO, key=True),
            Column("amount", Amount(), "EUR."),
            Column("shared_regionally", Amount(), "The part that HCZCAM 22(4) settles elsewhere.", optional=True),
        ],
        check_row=check_firmness_cost,
    )
)
EXPORTS.add(
    Export(
        "balancing_statements",
        "The lines of the TSOs' balancing capacity statements; positive when the TSO owes.",
        ["number", "issued", "delivery_month", "tso", "kind", "border", "amount"],
        statement_lines,
    )
)
