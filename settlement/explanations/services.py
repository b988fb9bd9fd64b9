"""Finding the amounts of any kind of document."""

from collections.abc import Sequence
from functools import partial

from sap.documents.explaining import EXPLAINERS, Amount, Explanation, Step
from sap.documents.kinds import kind_named
from sap.documents.models import Document
from sap.documents.spreadsheets import Column, Table, workbook
from sap.documents.wording import amount
from sap.ledger.models import Account, Posting


def title_of(document: Document) -> str:
    return f"{kind_named(document.kind).title} {document.number}"


def amounts_of(document: Document) -> Sequence[Amount]:
    """A kind without an explainer has its total, if any, explained by how it was booked."""
    for explainer in EXPLAINERS:
        if explainer.kind == document.kind:
            return explainer.amounts(document)
    return [Amount("total", "Total", document.total, partial(_as_booked, document), is_total=True)] * bool(
        document.total
    )


def find_amount(document: Document, key: str) -> Amount | None:
    return next((found for found in amounts_of(document) if found.key == key), None)


def _as_booked(document: Document) -> Explanation:
    postings = Posting.objects.filter(entry__key=f"document {document.number}")
    others = postings.exclude(account__in=[Account.RECEIVABLE, Account.PAYABLE]).order_by("pk")
    steps = [Step(Account(posting.account).label, "", f"{amount(-posting.amount)} EUR") for posting in others]
    total = Step("Total", "", f"{amount(document.total)} EUR")
    return Explanation("The total, by the accounts to which it was booked.", "", [*steps, total])


def explanation_workbook(document: Document, opened: Amount) -> tuple[bytes, str]:
    """The file and its name."""
    explanation = opened.explain()
    steps = [(step.label, step.formula, step.result, step.article) for step in explanation.steps]
    inputs = [(given.name, given.value, given.origin) for given in explanation.inputs]
    tables = [
        *explanation.tables,
        Table("Steps", list(map(Column, ("Step", "Formula", "Result", "Article"))), steps, explanation.summary),
        Table("Inputs", list(map(Column, ("Input", "Value", "File and row"))), inputs),
    ]
    data = workbook(f"{document.number}, {opened.label}", [table for table in tables if table.rows], document.issued)
    return data, f"{document.number}_{opened.key}.xlsx"
