"""The input and output tables of fees and cost pools."""

from collections.abc import Iterator
from typing import Any

from fees import models
from fees.rules.calculation import assignment_problem
from fees.services.pools import newest_sharings
from fees.services.standing import newest_reports
from sap.core.market_time import FIRST_YEAR, LAST_YEAR, month_label
from sap.core.money import plain
from sap.documents.models import Document
from sap.files.column_types import Amount, Number, Percent, Reference, Text, Whole, YesNo
from sap.files.context import Changes, LoadContext, Row, RowError
from sap.files.declarations import EXPORTS, TABLES, Column, Export, Table
from sap.registry.columns import BORDER, TSO
from sap.registry.identifiers import Country, ShareOfWhole

YEAR = Column("year", Reference(models.FeeYear, "fee_years"), key=True)
TASK = Column("task", Text(), key=True)
COST_COLUMNS = [
    YEAR,
    Column("item", Text(), key=True),
    Column("amount", Amount(minimum=None), "Negative for a rebate or a grant."),
    Column("task", Text(), "Of a direct cost.", optional=True),
    Column("driver", Text(), "Of an indirect cost.", optional=True),
]


def check_mix(row: Row, context: LoadContext) -> None:
    if row["sap_task"] and row["border_key_percent"] is None:
        remedy = "Give the border key's part, from 0 (TSO key alone) to 100."
        raise RowError("border_key_percent", f"The SAP task '{row['task']}' has no mix of keys.", remedy)


def note_orphaned_costs(changes: Changes, context: LoadContext) -> None:
    """Only a note: the rows that name the task may be withdrawn later in the same load."""
    for old, _ in changes.withdrawn:
        if models.BudgetedCost.objects.filter(year=old["year_id"], task=old["task"]).exists():
            context.notes.append(f"Costs of '{old['task']}' must move or go before {old['year_id']} is drafted.")


def check_task(row: Row, context: LoadContext) -> None:
    tasks = context.cached("tasks", lambda: set(models.FeeTask.objects.values_list("year", "task")))
    if (row["year_id"], row["task"]) not in tasks:
        known = ", ".join(sorted(task for year, task in tasks if year == row["year_id"]))
        # An empty cause stays silent: the task's own row has been refused.
        cause = "" if context.failed_codes["fee_tasks"] else f"'{row['task']}' is not a task of {row['year_id']}."
        raise RowError("task", cause, f"Add it to fee_tasks{f', or use one of: {known}' if known else ''}.")


def check_cost(row: Row, context: LoadContext) -> None:
    if problem := assignment_problem(row["item"], row["task"], row["driver"]):
        raise RowError(problem.column, problem.cause, problem.remedy)
    if row["task"]:
        check_task(row, context)
        return
    counted = models.DriverUnits.objects.filter(units__gt=0).values_list("year", "driver")
    if (row["year_id"], row["driver"]) not in context.cached("drivers", lambda: set(counted)):
        cause = f"The driver '{row['driver']}' has no units in {row['year_id']}."
        raise RowError("driver", "" if context.failed_codes["fee_drivers"] else cause, "Give it units in fee_drivers.")


def check_realised_cost(row: Row, context: LoadContext) -> None:
    budgeted = context.cached("items", lambda: set(models.BudgetedCost.objects.values_list("year", "item")))
    if row["task"] or row["driver"] or (row["year_id"], row["item"]) not in budgeted:
        check_cost(row, context)


for table in (
    Table(
        "fee_years",
        "The years that have a budget.",
        models.FeeYear,
        [
            Column("year", Whole(minimum=FIRST_YEAR, maximum=LAST_YEAR), key=True),
            Column("margin_percent", Percent(), "The cost-plus margin on SAP tasks (SAP 60(3)(f))."),
            Column("invoiced_elsewhere", YesNo(), "For a year that is kept only for comparison.", optional=True),
        ],
    ),
    Table(
        "fee_tasks",
        "The operator's tasks, and the proposed fee structure (SAP 64).",
        models.FeeTask,
        [
            YEAR,
            TASK,
            Column("sap_task", YesNo(), "Other tasks take their part of the costs, and nobody is charged for them."),
            Column("border_key_percent", Percent(), "The border key's part; the TSO key has the rest.", optional=True),
        ],
        check_row=check_mix,
        after_write=note_orphaned_costs,
    ),
    Table(
        "fee_drivers",
        "What indirect costs are split by, such as hours worked or IT usage (SAP 62(2)).",
        models.DriverUnits,
        [YEAR, Column("driver", Text(), key=True), TASK, Column("units", Number(places=4))],
        check_row=check_task,
        after=["fee_tasks"],
    ),
    Table(
        "fee_costs",
        "The budget. Each cost has a task or a driver, never both (SAP 61(2)).",
        models.BudgetedCost,
        COST_COLUMNS,
        check_row=check_cost,
        after=["fee_tasks", "fee_drivers"],
    ),
    Table(
        "fee_actuals",
        "Realised costs (SAP 61(1)). Only an item that is not in the budget needs a task or a driver.",
        models.RealisedCost,
        [YEAR, COST_COLUMNS[1], Column("realised", Amount(minimum=None), field="amount"), *COST_COLUMNS[3:]],
        check_row=check_realised_cost,
        after=["fee_costs"],
    ),
    Table(
        "fee_usage",
        "The borders that use a task. A task without a row here is used by all borders.",
        models.TaskBorder,
        [YEAR, TASK, Column("border", BORDER, key=True)],
        check_row=check_task,
        after=["fee_tasks"],
    ),
    Table(
        "populations",
        "The states' populations, for the council's qualified majority (FCA 4(2)).",
        models.Population,
        [
            Column("country", Country(), key=True),
            Column("population", Whole(minimum=1, maximum=10**10)),
            Column("member_state", YesNo(), "`yes` if empty. Other states have no weight.", optional=True),
        ],
    ),
    Table(
        "voting_shares",
        "How a state divides its vote among its TSOs. A state without rows here divides it equally.",
        models.VotingShare,
        [Column("tso", TSO, key=True), Column("voting_share", ShareOfWhole(), field="share")],
    ),
    Table(
        "cost_pools",
        "Common costs of balancing platforms, in total to date (HCZCAM 28).",
        models.CostPool,
        [Column("pool", Text(), key=True, field="name"), Column("amount", Amount())],
    ),
    Table(
        "cost_pool_members",
        "The TSOs that share a pool.",
        models.PoolMember,
        [
            Column("pool", Reference(models.CostPool, "cost_pools"), key=True),
            Column("tso", TSO, key=True),
            Column("consumption_gwh", Number(places=6, maximum=10**8), "In the TSO's monitoring area."),
        ],
    ),
):
    TABLES.add(table)


def fee_rows() -> Iterator[tuple[Any, ...]]:
    for report in newest_reports():
        for tso, tasks in sorted(report.fees.items()):
            yield from ((report.year_id, tso, task, plain(amount)) for task, amount in sorted(tasks.items()))


def share_rows() -> Iterator[tuple[Any, ...]]:
    for sharing in newest_sharings():
        yield from ((sharing.pool_id, tso, plain(amount)) for tso, amount in sorted(sharing.shares.items()))


def invoice_rows() -> Iterator[tuple[Any, ...]]:
    for invoice in Document.objects.filter(pk__in=models.FeeLine.objects.values("document")).order_by("position"):
        content = invoice.content
        amounts = map(plain, (content["net"], content["vat"], invoice.total))
        subject = content["year"], content["pool"]
        yield month_label(invoice.period), invoice.tso_id, *subject, invoice.issued, invoice.due, *amounts, invoice.pk


def line_rows() -> Iterator[tuple[Any, ...]]:
    for line in models.FeeLine.objects.order_by("pk"):
        yield line.document_id, line.tso_id, line.year_id, line.name, plain(line.amount)


EXPORTS.add(Export("fees", "Each year's newest fee report.", ["year", "tso", "task", "amount"], fee_rows))
EXPORTS.add(Export("cost_shares", "Each cost pool as last shared.", ["pool", "tso", "amount"], share_rows))
EXPORTS.add(
    Export(
        "fee_invoices",
        "Invoices and credit notes to TSOs, for a year's fee or for a cost pool.",
        ["billing_month", "tso", "year", "pool", "issued", "due", "net", "vat", "payable", "number"],
        invoice_rows,
    )
)
EXPORTS.add(
    Export("fee_lines", "The lines of those invoices.", ["number", "tso", "year", "task_or_pool", "amount"], line_rows)
)
