"""Tables of collateral."""

from sap.core.money import grouped
from sap.files.column_types import Amount, Choice, Code, Day, Text, YesNo
from sap.files.context import Changes, LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Table
from sap.files.export import model_export
from sap.files.models import origin_text
from sap.registry.columns import PARTICIPANT
from sap.registry.identifiers import Country
from sap.registry.services import last_day_reached, working_days
from settlement.collateral import rules
from settlement.collateral.models import Call, Collateral
from settlement.collateral.services.deposits import receive_collateral, reverse_collateral
from settlement.collateral.services.incidents import demand_substitute, review_incidents
from settlement.payments.services.receipts import reopen_uncovered
from settlement.payments.tables import refuse_what_the_bank_reported


def check_terms(row: Row, context: LoadContext) -> None:
    if row["form"] == Collateral.Form.GUARANTEE and (row["valid_until"] or row["received"].min) < row["received"]:
        raise RowError("valid_until", "A guarantee needs a last day, on or after its receipt.", "Give it.")
    if row["rating"] and not rules.is_rating(row["rating"]):
        cause = f"'{row['rating']}' is no long-term rating of S&P, Fitch or Moody's."
        raise RowError("rating", cause, "Give one such as A- or Baa1.")


def reverse_corrected(changes: Changes, context: LoadContext) -> None:
    deposits = (row for row in changes.added if row["form"] == Collateral.Form.CASH)
    refuse_what_the_bank_reported(deposits, "received", context)
    for old, row in (*changes.changed, *changes.withdrawn):
        stored = Collateral.objects.get(pk=old["pk"])
        if used := stored.drawn + stored.released:
            moved = row.withdrawn or any(old[name] != row[name] for name in ("participant_id", "form"))
            if moved or row["amount"] < used:
                cause = f"{grouped(used)} of {stored} has been drawn or released."
                context.refuse(row, "collateral", cause, "Keep its participant, its form and at least that amount.")
                continue
        reverse_collateral(stored, last_day_reached() or stored.received, "withdrawn" if row.withdrawn else "corrected")


def book_late_collateral(changes: Changes, context: LoadContext) -> None:
    for row in changes.written:
        faults = " ".join(rules.bank_faults(row["bank_country"], row["rating"], row["affiliated"]))
        if faults and row["form"] == Collateral.Form.GUARANTEE:
            context.notes.append(f"{origin_text(row.file, row.number)}: {row['code']} is not accepted. {faults}")
    if not (day := last_day_reached()):
        return
    receive_collateral(day)
    reopen_uncovered({old["participant_id"] for old, _ in (*changes.changed, *changes.withdrawn)}, day)
    qualified = [
        old["pk"]
        for old, _ in changes.changed
        if not any(rules.bank_faults(old["bank_country"], old["rating"], old["affiliated"]))
    ]
    for lost in Collateral.objects.filter(pk__in=qualified, status=Collateral.Status.REFUSED, valid_until__gte=day):
        demand_substitute(lost, day)
    review_incidents(day, working_days())


TABLES.add(
    Table(
        "collateral",
        "Cash deposits and bank guarantees (HAR 19 to 21). A later `valid_until` renews a guarantee.",
        Collateral,
        [
            Column("collateral", Code(), key=True, field="code"),
            Column("participant", PARTICIPANT),
            Column("form", Choice(*Collateral.Form.values)),
            Column("amount", Amount()),
            Column("received", Day()),
            Column("valid_until", Day(), "A guarantee's last day.", optional=True),
            Column("bank", Text(), optional=True),
            Column("bank_address", Text(), "Where a demand is sent.", optional=True),
            Column("bank_country", Country(), "In the EU, the EEA or Switzerland.", optional=True),
            Column("rating", Text(10), "BBB+ or Baa1 at the least.", optional=True),
            Column("affiliated", YesNo(), "The bank is an affiliate of the participant.", optional=True),
        ],
        check_row=check_terms,
        before_write=reverse_corrected,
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
