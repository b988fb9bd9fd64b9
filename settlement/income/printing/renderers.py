"""The files of a statement."""

from io import StringIO
from itertools import groupby

from sap.core.csv_writing import write_csv
from sap.core.market_time import month_label
from sap.core.money import plain
from sap.documents.models import Document
from sap.documents.pdf import document_pdf
from sap.documents.spreadsheets import workbook
from settlement.income.printing.tables import TITLES, detail_tables, stated_lines, statement_table


def statement_pdf(document: Document) -> bytes:
    lines = stated_lines(document)
    months = [(month, list(own)) for month, own in groupby(lines, lambda stated: stated.place[0])]
    return document_pdf(
        document,
        "income/statement.html",
        balance=abs(document.total),
        deductions=[(name, -document.content["totals"][name]) for name in ("returns", "remuneration", "compensation")],
        months=months,
        pooled=[stated for stated in lines if stated.workings["pool"]],
        corrects=sorted({number for stated in lines for number in stated.line["corrects"]}),
    )


def statement_xlsx(document: Document) -> bytes:
    title = f"{document.number or 'Draft statement'}, {document.content['party']['name']}"
    return workbook(title, [statement_table(document), *detail_tables(stated_lines(document))], document.issued)


def statement_csv(document: Document) -> bytes:
    """The columns of the output table `statements`."""
    text, month = StringIO(), month_label(document.period)
    rows = (
        [month, line["delivery_month"], document.party_code, line["border"], *(plain(line[name]) for name in TITLES)]
        for line in document.content["lines"]
    )
    write_csv(text, ["billing_month", "delivery_month", "tso", "border", *TITLES], rows)
    return text.getvalue().encode()
