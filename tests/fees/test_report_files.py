import shutil
import subprocess
from datetime import date
from io import BytesIO

import openpyxl
import pytest

from fees.services.budget import copy_budget
from fees.services.drafting import draft
from sap.documents.storage import render
from sap.documents.wording import amount
from tests.fee_council import YEAR, add_hungary, approved, at, load, set_mix, set_rent
from tests.reading_pdfs import pages_of

ODD = '=1+1 <b>"*'


@pytest.fixture
def report(council):
    """An update with two periods, a year before it, a grant, and a name that looks like a formula."""
    approved(at("2025-09-01"))
    copy_budget(YEAR, 2027)
    set_mix("33.33", 2027)
    load(
        fee_tasks=[{"year": 2027, "task": ODD, "sap_task": "yes", "border_key_percent": 75}],
        fee_usage=[{"year": 2027, "task": ODD, "border": "DE-FR"}],
        fee_costs=[
            {"year": 2027, "item": ODD, "amount": "1000.10", "task": ODD},
            {"year": 2027, "item": "grant", "amount": "-1000.01", "driver": "hours"},
        ],
    )
    approved(at("2026-09-01"), 2027)
    add_hungary("2027-05-10")
    set_rent("612345.67", 2027)
    return approved(at("2027-04-01"), 2027, effective=date(2027, 5, 10), justification="Hungary joins.")


def values(book):
    return {(sheet.title, cell.coordinate): cell.value for sheet in book for row in sheet.iter_rows() for cell in row}


def fees_in(book):
    return {row[0]: round(row[-3] * 100) for row in book["Fees"].iter_rows(min_row=5, values_only=True)}


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_the_workbook_recalculated_by_libreoffice_agrees_with_the_report(report, tmp_path):
    data = render(report.final_document, "xlsx")
    book = openpyxl.load_workbook(BytesIO(data))
    book.save(tmp_path / "same.xlsx")  # openpyxl drops the stored results, so every formula is computed afresh
    next(row for row in book["Costs"].iter_rows() if row[0].value == "rent")[1].value = 777_777.77
    book.save(tmp_path / "changed.xlsx")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
    subprocess.run([*command, "xlsx", "--outdir", "out", "same.xlsx", "changed.xlsx"], cwd=tmp_path, check=True)
    same, changed = (
        openpyxl.load_workbook(tmp_path / "out" / f"{n}.xlsx", data_only=True) for n in ("same", "changed")
    )

    assert fees_in(same) == report.calculation.fees | {"Total": report.total}
    stored = values(openpyxl.load_workbook(BytesIO(data), data_only=True))
    assert values(same) == pytest.approx(stored, abs=1e-6)
    assert ODD in [cell.value for cell in same["Tasks"]["A"]]

    set_rent("777777.77", 2027)
    expected = draft(2027, now=at("2027-06-01"), effective=date(2027, 7, 1), justification="A new lease.")
    assert fees_in(changed) == expected.calculation.fees | {"Total": expected.total}
    assert [cell.value for cell in changed["Checks"]["D"][4:7]] == ["yes", "yes", "NO"]


def test_the_pdf_has_every_item_of_the_article_and_the_record(report):
    text = " ".join(pages_of(render(report.final_document, "pdf")))
    for wanted in (
        *(f"({letter}) " for letter in "abcdefg"),
        *map(amount, report.calculation.fees.values()),
        "Hungary joins.",
        "Change from last year",
        "Border counts, from 10 May 2027",
        "9 of 9 TSOs in favour",
        "How costs become fees",
        ODD,
    ):
        assert wanted in text
