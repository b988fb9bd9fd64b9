"""The inputs of the first invoice, saved again in each way that people save them, export the same tables."""

import csv
import re
from datetime import date, datetime
from decimal import Decimal
from functools import cache

import pytest
from django.db import transaction

from sap.files.declarations import EXPORTS, TABLES
from sap.files.loader import load_files
from sap.files.sheets import Blob, Percentage, ReadOptions
from tests.markets import FIRST_INVOICE, Market
from tests.saved_files import as_csv, as_ods, as_xlsx, as_zip

CLEAN = {path.stem: list(csv.reader(path.read_text("utf-8").splitlines())) for path in sorted(FIRST_INVOICE.iterdir())}
PERCENTAGES = ("vat_percent", "withholding_percent", "loss_percent", "share")


def typed(column, text):
    if column in PERCENTAGES:
        return Percentage(text)
    if column in ("price", "amount", "mw") or (column == "postcode" and text.isdigit()):
        return Decimal(text)
    if re.match(r"\d{4}-\d\d-\d\d", text):
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    return text


def written(marks, day, euro="{}"):
    def write(column, text):
        cell = typed(column, text)
        if isinstance(cell, date):
            return cell.strftime(f"{day} %H:%M" if isinstance(cell, datetime) else day)
        if isinstance(cell, Decimal) and column != "postcode":
            number = f"{cell:,f}".translate({ord("."): marks[0], ord(","): marks[1:]})
            return f"{number}%" if column in PERCENTAGES else number if column == "mw" else euro.format(number)
        return " ".join(re.findall(".{1,4}", text)) if column == "iban" else text

    return write


def tables(write=lambda column, text: text):
    return {name: [header, *(list(map(write, header, row)) for row in rows)] for name, (header, *rows) in CLEAN.items()}


def untidy(sheets):
    def words(name):
        return name.replace("_", " ").title()

    return {
        f"{words(name)} 2025": [
            ["Prepared for the platform"],
            [],
            list(map(words, header)),
            [],
            *([f" {c} " for c in row] for row in rows),
        ]
        for name, (header, *rows) in sheets.items()
    }


def texts(sheets, delimiter=",", encoding="utf-8", extension="csv"):
    return {f"{name}.{extension}": as_csv(rows, delimiter).encode(encoding) for name, rows in sheets.items()}


FORMS = {
    "UTF-8 with a byte-order mark": lambda: texts(tables(), encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda: texts(tables(), "\t", "utf-16", "tsv"),
    "German, in a code page": lambda: texts(tables(written(",.", "%d.%m.%Y", "€ {}")), ";", "cp1250"),
    "French": lambda: texts(tables(written(",\u202f", "%d/%m/%Y", "{} €")), ";"),
    "English": lambda: texts(tables(written(".,", "%d %b %Y", "€{}"))),
    "titles, gaps and other letter cases": lambda: texts(untidy(tables()), extension="CSV"),
    "a workbook for each table": lambda: {f"{n}.xlsx": as_xlsx({"Sheet1": rows}) for n, rows in tables(typed).items()},
    "one XLSX": lambda: {"market.xlsx": as_xlsx(tables(typed))},
    "one ODS": lambda: {"market.ods": as_ods(tables(typed))},
    "an XLSX of text": lambda: {"market.xlsx": as_xlsx(untidy(tables(written(",.", "%d.%m.%y"))))},
    "a ZIP with a folder": lambda: {
        "market.zip": as_zip({f"in/{name}": data for name, data in texts(tables()).items()})
    },
}


def outcome(files, **options):
    """The stored inputs and the exported tables; the database is left as it was."""
    market = Market()
    with transaction.atomic():
        report = load_files([Blob(name, data) for name, data in files.items()], ReadOptions(**options))
        assert not report.problems
        stored = {
            t.name: sorted(map(repr, t.model.objects.values_list(*t.attributes))) for t in TABLES if t.name in CLEAN
        }
        market.run("2025-02-28")
        exported = {export.name: market.table(export.name) for export in EXPORTS}
        transaction.set_rollback(True)
    return stored, exported


@cache
def clean_outcome():
    return outcome(texts(tables()))


@pytest.mark.parametrize("form", FORMS)
def test_the_same_tables(db, form):
    clean = clean_outcome()
    assert "300710.94" in str(clean[1]["invoices"])
    # Nothing in the collateral table tells whether 02/10/2024 is in October.
    assert outcome(FORMS[form](), dates="dmy" if form == "French" else "") == clean
