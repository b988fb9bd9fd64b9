import csv
from datetime import date
from io import BytesIO, StringIO

from openpyxl import load_workbook

from sap.documents.spreadsheets import Column, Table, workbook
from sap.documents.storage import render
from settlement.explanations.services import find_amount
from tests.eventful_market import issued_to, load_eventful_january
from tests.reading_pdfs import pages_of


def rows_of(data, sheet):
    return [row for row in load_workbook(BytesIO(data))[sheet].iter_rows(min_row=5, values_only=True) if any(row)]


def test_a_statement_says_the_same_as_pdf_workbook_and_csv(market):
    load_eventful_january(market)
    market.run("2025-02-14")
    statement = issued_to("RTE", "2025-02", "statement")
    [row] = market.table("statements", tso="RTE")
    [own] = csv.DictReader(StringIO(render(statement, "csv").decode()))
    assert len(own) == 9
    assert own.items() <= row.items()
    assert f"{float(row['income']):,.2f}" in pages_of(render(statement, "pdf"))[0]
    book = render(statement, "xlsx")
    assert rows_of(book, "Statement")[0][6] == float(row["net"])
    assert [cells[2] for cells in rows_of(book, "Auctions")[:-1]] == ["DE-FR-Y-2025", "M-JAN"]
    assert "P01" not in str([rows_of(book, name) for name in ("Sharing", "Auctions", "Payouts")])


def test_a_pooled_border_shows_what_it_raised_and_what_it_received(market):
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,region,right,cap\nBE-FR,BE,FR,Core,FTR,none",
        border_shares="border,valid_from,tso,zone,share\nBE-FR,2025-01-01,RTE,FR,50\nBE-FR,2025-01-01,AMPRION,BE,50",
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            FB,flow-based,2025-01-01,2025-01-31,2024-12-19T10:00,2024-12-20T14:00
        """,
        offers="auction,from,to,mw\nFB,DE,FR,10\nFB,BE,FR,10",
        cnecs="auction,cnec,ram,ptdf_DE,ptdf_FR,ptdf_BE\nFB,N1,100,0.1,0,0.1",
        bids="auction,participant,from,to,price,mw\nFB,P01,DE,FR,1,10\nFB,P02,DE,FR,0.50,5",
        short_term_income="""
            border,start,end,day_ahead,intraday
            DE-FR,2025-01-01,2025-02-01,300,0
            BE-FR,2025-01-01,2025-02-01,100,0
        """,
    )
    market.run("2025-02-14")
    statement = issued_to("RTE", "2025-02", "statement")
    assert "DE-FR Core Jan 2025 7,440.00 5,580.00" in " ".join(pages_of(render(statement, "pdf")))
    assert rows_of(render(statement, "xlsx"), "Pooling")[0][1:] == ("BE-FR", "Core", "Income", 0, 7440, 25, 1860)
    assert any("7,440.00 × 25%" in step.formula for step in find_amount(statement, "line-1-income").explain().steps)


def test_text_in_a_workbook_stays_text():
    texts = ["=1+1", "<r><t>a</t></r>", "https://example.org"]
    data = workbook("=A1", [Table("Names", [Column("Name")], [[text] for text in texts])], date(2025, 1, 1))
    cells = [row[0] for row in load_workbook(BytesIO(data))["Names"].iter_rows(min_row=5)]
    assert [(cell.value.strip(), cell.data_type) for cell in cells] == [(text, "s") for text in texts]
