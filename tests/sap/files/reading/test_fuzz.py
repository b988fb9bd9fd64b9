"""Damaged files end in a result or a message with a remedy, never in another exception."""

import random
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sap.files.reading.notation import Notation
from sap.files.sheets import CellError, Percentage
from tests import published_files as published
from tests.saved_files import as_ods, as_xlsx, as_zip, damaged, read, unzipped

ROUNDS = 200
RATES = {
    "tax_rates": [
        ["participant", "valid_from", "vat_percent"],
        ["P", date(2025, 1, 1), Percentage(7)],
        ["Q", "", Decimal(1)],
    ]
}
AUTUMN = "27.10.2024 02:00 - 27.10.2024 03:00"
SEEDS = {
    "csv": 'Title\ntso;name;country\nA;"Köln; Süd";DE\n',
    "zip": as_zip({"tsos.csv": "tso,name,country\nA,a,DE\n"}),
    "smard": published.smard(*["27.10.2024 02:00;27.10.2024 03:00;1.080,43;2,5;-"] * 2),
    "smard-old": "Datum;Anfang;Ende;Belgien[€/MWh]\n01.02.2020;00:00;01:00;1,5\n01.02.2020;01:00;02:00;2",
    "entsoe-old": published.entsoe_old((AUTUMN, "1.5"), (AUTUMN, "2")),
    "entsoe-new": published.entsoe_new(("26/10/2025 02:45:00 (CEST) - 26/10/2025 02:00:00 (CET)", "1", "Sequence 1")),
    "a44": published.a44(published.price_series({1: 50, 3: 60})),
    "jao": published.jao_results({"00:00-01:00": 1.5, "23:00-24:00": 2}),
    "domain-json": published.domain_json(published.domain_row(1), published.domain_row(2)),
    "domain-csv": "Id,timestep,cb,ram,DE,FR\n1,2022/09/17 22:00:00,A,5,0.1,0.2\n2,2022/09/17 22:00:00,B,5,0.1,0.2",
}


def check(data):
    reading = read("file", data, auction="A")
    assert reading.sheets or reading.problems
    assert all(problem.cause and problem.remedy and problem.file for problem in reading.problems)
    assert all(len(cells) == len(sheet.header) for sheet in reading.sheets for _, cells in sheet.rows)
    return bool(reading.problems)


@pytest.mark.parametrize("kind", SEEDS)
def test_damaged_files(kind):
    seed, chance = SEEDS[kind], random.Random(kind)
    data = seed.encode() if isinstance(seed, str) else seed
    assert not check(data)
    assert {check(damaged(data, chance)) for _ in range(ROUNDS)} == {True, False}


@pytest.mark.parametrize(
    ("save", "part"),
    [(as_ods, "content.xml"), *((as_xlsx, f"xl/{name}.xml") for name in ("worksheets/sheet1", "styles", "workbook"))],
)
def test_damaged_workbooks(save, part):
    parts, chance = unzipped(save(RATES)), random.Random(part)
    outcomes = {check(as_zip(parts | {part: damaged(parts[part], chance)})) for _ in range(ROUNDS // 2)}
    assert outcomes == {True, False}


@settings(max_examples=300)
@given(st.text("0123456789.,:/-+ eETZ€%()'apm", min_size=1, max_size=24) | st.text(min_size=1, max_size=8))
def test_any_cell(text):
    with suppress(CellError):
        assert Notation().number(text).is_finite()
    with suppress(CellError):
        assert Notation().instant(text).utcoffset().total_seconds() == 0
