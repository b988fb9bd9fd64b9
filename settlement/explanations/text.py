"""Explanations for a terminal."""

from collections.abc import Iterator, Sequence
from textwrap import fill

from sap.documents.explaining import Amount, Step
from sap.documents.models import Document
from sap.documents.spreadsheets import Table
from sap.documents.wording import amount, long_day
from settlement.explanations.cells import shown_row, shown_totals
from settlement.explanations.services import title_of

WIDTH = 110


def heading(document: Document) -> str:
    party = document.content["party"]
    return f"{title_of(document)} of {long_day(document.issued)}" + (f", to {party['name']}" if party else "")


def amount_lines(opened: Amount, *, with_tables: bool) -> Iterator[str]:
    explanation = opened.explain()
    place = f"{opened.group}: " if opened.group else ""
    yield f"\n[{opened.key}] {place}{opened.label} = {amount(opened.cents)} EUR"
    article = f" ({explanation.article})" if explanation.article else ""
    yield fill(explanation.summary + article, WIDTH, initial_indent="  ", subsequent_indent="  ")
    yield from (f"    {_step(step)}" for step in explanation.steps)
    if explanation.inputs:
        yield "  Inputs"
    for given in explanation.inputs:
        yield f"    {given.name}: {given.value}" + (f"  <- {given.origin}" if given.origin else "")
    for table in explanation.tables if with_tables else ():
        if table.rows:
            yield f"  {table.title}"
            yield from (f"    {line}" for line in _table(table))


def _step(step: Step) -> str:
    formula = f"{step.formula} = " if step.formula else ""
    link = f"  [{' '.join(filter(None, (step.link.number, step.link.key)))}]" if step.link else ""
    return f"{step.label}: {formula}{step.result}" + (f"  ({step.article})" if step.article else "") + link


def _table(table: Table) -> Iterator[str]:
    rows: list[Sequence[str]] = [[column.title for column in table.columns]]
    rows += filter(None, [*(shown_row(table, row) for row in table.rows), shown_totals(table)])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(table.columns, row, widths, strict=True)
        yield "  ".join(
            cell.ljust(w) if column.decimals is None else cell.rjust(w) for column, cell, w in cells
        ).rstrip()
