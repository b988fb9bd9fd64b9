import os
from decimal import Decimal
from pathlib import Path

import pytest

from clearing.auctions.models import Cnec
from sap.files.loader import load_files
from sap.files.sheets import Blob, ReadOptions
from tests.published_files import domain_json, domain_row
from tests.saved_files import as_csv, read, refusal_of, rows_of

NAME = "North - South DIRECT Base"


def test_json_becomes_the_cnecs_of_the_named_auction():
    reading = read("domain", domain_json(domain_row(7), domain_row(8, presolved=False)), auction="Y25")
    figures = (400, Decimal("0.125"), Decimal("-0.25"))
    assert rows_of(reading) == [("Y25", f"7 {NAME}", *figures), ("Y25", f"8 {NAME}", *figures)]
    assert reading.sheets[0].header == ["auction", "cnec", "ram", "ptdf_DE", "ptdf_FR"]
    assert "fmax" in reading.notes[0]


def test_rows_of_one_name_all_count():
    content = as_csv([["CneName", "Ram", "Ptdf_DE", "Ptdf_FR"], ["Line", 5, 0, 1], ["LINE", 6, 1, 0]], ";")
    assert [row[1:3] for row in rows_of(read("domain", content, auction="Y25"))] == [("Line", "5"), ("LINE #2", "6")]


def test_hubs_without_a_prefix():
    (sheet,) = read("domain", "Id,cb,co,ram,iva,ALBE,DE\n1,A,B,5,0,0.1,0.2", auction="Y25").sheets
    assert (sheet.header[3:], sheet.rows) == (["ptdf_ALBE", "ptdf_DE"], [(2, ["Y25", "1 A B", "5", "0.1", "0.2"])])


def test_one_of_several_hours_is_chosen():
    content = domain_json(domain_row(1), domain_row(2, "2025-01-06T00:00:00Z"))
    assert "2 domains, from 2025-01-05T23:00Z" in refusal_of(read("domain", content, auction="Y25"))
    (row,) = rows_of(read("domain", content, auction="Y25", domain_time="2025-01-06T01:00+01:00"))
    assert row[1] == f"2 {NAME}"
    assert "no domain for" in refusal_of(read("domain", content, auction="Y25", domain_time="2025-01-07T00:00Z"))
    assert "names no time zone" in refusal_of(read("domain", content, auction="Y25", domain_time="2025-01-06 00:00"))
    content = "DateTime;Ram;Ptdf_DE;Ptdf_FR\n2025-01-05 10:00;5;0;1\n2025-01-05 11:00;6;0;1"
    assert "2 domains" in refusal_of(read("domain", content, auction="Y25"))


def test_a_domain_needs_its_auction_and_all_its_rows():
    assert "--auction" in refusal_of(read("domain", domain_json(domain_row(1))))
    assert "1 of its 90 rows" in refusal_of(
        read("domain", domain_json(domain_row(1), totalRowsWithFilter=90), auction="Y")
    )


def test_a_second_domain_is_said_to_add_to_the_first(market):
    market.load_first_invoice()
    blobs = [Blob("domain.json", domain_json(domain_row(number)).encode()) for number in (1, 2)]
    first, second = (load_files([blob], ReadOptions(auction="DE-FR-Y-2025")) for blob in blobs)
    assert "besides" not in first.notes[-1] and "1 CNECs besides" in second.notes[-1]
    assert [cnec.ptdfs for cnec in Cnec.objects.all()] == [{"DE": "0.125", "FR": "-0.25"}] * 2


@pytest.mark.skipif("SAP_SAMPLES" not in os.environ, reason="needs the public samples")
def test_the_public_core_domain():
    content = (Path(os.environ["SAP_SAMPLES"]) / "flow-based/core-2022-09-18.csv").read_bytes()
    (sheet,) = read("core.csv", content, auction="CORE").sheets
    assert (len({cells[1] for _, cells in sheet.rows}), len(sheet.header[3:])) == (113, 14)


def test_a_ptdf_column_names_its_zone_or_hub_in_any_case_or_by_alias(market):
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,right,cap,hub_a\nBE-DE,BE,DE,FTR,monthly,AlBe",
        cnecs="auction,cnec,ram,Ptdf Fr,ptdf_de_lu,PTDF_ALBE,ptdf_alde\nDE-FR-Y-2025,Line,5,1,2,3,4",
    )
    assert Cnec.objects.get().ptdfs == {"FR": "1", "DE": "2", "AlBe": "3", "ALDE": "4"}


@pytest.mark.parametrize(
    "tables",
    [
        {"cnecs": "auction,cnec,ram,ptdf_DE,ptdf_DE-LU\nDE-FR-Y-2025,Line,5,0,1"},
        {"day_ahead_cnecs": "cnec,start,end,ram,ptdf_DE,ptdf_DE-LU\nLine,2025-03-03,2025-03-04,5,0,1"},
    ],
)
def test_a_zone_has_one_ptdf_column(market, tables):
    market.load_first_invoice()
    assert [problem.cause for problem in market.try_load(**tables).problems] == ["DE has two columns."]
