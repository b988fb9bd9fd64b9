import csv
import io
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sap.core.errors import Refusal
from sap.files.declarations import TABLES
from sap.files.reading import blobs_at
from sap.files.sheets import Percentage
from tests.saved_files import as_csv, as_ods, as_xlsx, as_zip, read, refusal_of, rows_of, unzipped

HEADER = ["tso", "name", "country"]
TSOS = "tso,name,country\nRTE,Réseau,FR\n"
RTE = [("RTE", "Réseau", "FR")]


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff TSO ; Name ; COUNTRY\r\n\r\n RTE ; Re\u0301seau\xa0; FR\r\n;;\r\n",
        "Operators, 2025, final, v2\nSaved by:,Finance\n\ntso;name;country\nRTE;Réseau;FR",
        "sep=|\ntso|name|country|\nRTE|Réseau|FR|",
        'tso,name,country\r"RTE" , "Réseau" ,FR\rtso,name,country\r',
        '"tso,name,country"\n"RTE,""Réseau"",FR"\n',
        TSOS.replace(",", "\t").encode("utf-16"),
        TSOS.encode("utf-16-be"),
        TSOS.encode("cp1252"),
    ],
)
def test_text_as_people_save_it(content):
    assert rows_of(read("tsos.csv", content)) == RTE


def test_rows_keep_the_numbers_of_the_file():
    (sheet,) = read("tsos.csv", 'Title\n\ntso,name,country\nA,"two\nlines",FR\n\nB,b,DE').sheets
    assert [row for row, _ in sheet.rows] == [4, 7]


@pytest.mark.parametrize(
    ("name", "country", "code_page"),
    [
        ("Černý Důl s.r.o.", "CZ", "cp1250"),
        ("Sieć Wrocław", "PL", "cp1250"),
        ("Société à Liège", "BE", "cp1252"),
        ("Red de España", "ES", "cp1252"),
        ("Tromsø Nett", "NO", "cp1252"),
        ("Rīgas tīkls", "LV", "cp1257"),
        ("Мрежа София", "BG", "cp1251"),
        ("Δίκτυο Αθήνας", "GR", "cp1253"),
    ],
)
def test_a_code_page_is_told_by_the_words_and_the_country(name, country, code_page):
    reading = read("tsos.csv", as_csv([HEADER, ["T", name, country]]).encode(code_page))
    assert rows_of(reading) == [("T", name, country)]
    assert code_page in reading.notes[0]


def test_a_doubtful_code_page_needs_the_option():
    content = "date,name\n2025-09-27,Liège\n".encode("cp1252")
    assert "row 2: The encoding is ambiguous: 'Liège' in cp1252 is 'Ličge'" in refusal_of(read("holidays.csv", content))
    assert rows_of(read("holidays.csv", content, encoding="cp1252")) == [("2025-09-27", "Liège")]
    assert "no known encoding" in refusal_of(read("holidays.csv", content, encoding="rot13"))


@pytest.mark.parametrize(
    ("name", "header", "table"),
    [
        ("Border Shares 2025-03.CSV", "Border,Valid From,TSO,Zone,Share (%)", "border_shares"),
        ("export.txt", "Pool,Amount in EUR", "cost_pools"),
        ("export.txt", "tso,name,country,VAT %,E-mail", "tsos"),
        ("keys of the borders.csv", "border,valid_from,tso,zone,share", "border_shares"),
    ],
)
def test_a_table_is_known_by_its_name_or_its_columns(name, header, table):
    (sheet,) = read(name, header).sheets
    assert sheet.table == table


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        (
            "tsos.csv",
            "tso,name,country,vat_procent\n",
            "column vat_procent: The table tsos has no such column. Did you mean vat_percent?",
        ),
        ("tsos.csv", "tso,name\n", "row 1, column country: The table tsos needs this column"),
        ("tsos.csv", "tso,name,Name,country\n", "column name: The column appears twice"),
        ("cost_pools.csv", "pool,Amount ($)\n", "column Amount ($): The column is in another currency"),
        ("tsos.csv", "A,a,FR\n", "has no header"),
        ("tsos.csv", "tso,name,country\nA,Grid, Inc,FR\n", "row 2, column 4: 'FR' stands under no column name"),
        (
            "tsos.csv",
            "tso,name,country,vat_percent,city\nA,a,FR,7,5,\n",
            "row 2: The row has more cells than the header",
        ),
        ("tsos.csv", 'tso,name,country\nA,"a,FR\nB,"b,DE\n', "row 2: A quotation mark"),
        ("tsos.csv", TSOS.encode() + "B,Köln,DE".encode("cp1252"), "row 3: The file mixes UTF-8"),
        ("holidays.csv", "2025-01-02,Extra\ndate,name\n", "row 1: This row looks like data"),
        (
            "holydays.csv",
            "when,why\n",
            "no known table or published format, by its name or by its columns. Did you mean holidays?",
        ),
        ("tsos.csv", " \n", "The file is empty"),
        ("tsos.csv", "<!DOCTYPE html><html>Please log in</html>", "a web page"),
        ("tsos.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "Excel 97-2003"),
        ("tsos.xlsx", as_xlsx({"tsos": [HEADER]})[:-40], "damaged or cut short"),
    ],
)
def test_a_fault_is_named_with_its_place(name, content, message):
    assert message in refusal_of(read(name, content))


def test_what_is_left_out_is_said():
    files = {
        "in/tsos.csv": "tso,Owner,name,country\nRTE,x,Réseau,FR",
        "README.md": "# Hi",
        "__MACOSX/._tsos.csv": "\0",
    }
    assert len(read("all.zip", as_zip(files)).problems) == 2
    reading = read("all.zip", as_zip(files), ignore="owner, readme.md")
    assert rows_of(reading) == RTE
    assert len(reading.notes) == 3


def test_a_column_of_remarks_is_only_mentioned():
    reading = read("tsos.csv", "tso,name,country,Remarks\nRTE,Réseau,FR,checked\n")
    assert rows_of(reading) == RTE
    assert "Remarks is no part of tsos" in reading.notes[0]


def test_a_short_row_is_filled_up_and_mentioned():
    reading = read("tsos.csv", "tso,name,country,city\nRTE,Réseau,FR\n")
    assert rows_of(reading) == [(*RTE[0], "")]
    assert "row 2: the row ends early" in reading.notes[0]


@pytest.mark.parametrize("save", [as_xlsx, as_ods, lambda sheets: as_xlsx(sheets, date_1904=True)])
def test_a_workbook_gives_its_cells_as_people_see_them(save):
    rate = ("P01", date(2025, 4, 3), Percentage(7), Decimal("3.17"))
    moment = datetime.fromisoformat("2025-10-26T02:15")
    sheets = {
        "Tax Rates": [["Rates"], [], ["participant", "valid_from", "vat_percent", "withholding_percent"], rate],
        "Sheet2": [["date"], [moment]],
        "Empty": [],
    }
    reading = read("all.zip", as_zip({"book.bin": save(sheets)}))
    assert rows_of(reading) == [rate, (moment,)]
    first = reading.sheets[0]
    assert (first.table, first.file, first.rows[0][0]) == ("tax_rates", "all.zip/book.bin [Tax Rates]", 4)
    assert isinstance(first.rows[0][1][2], Percentage)


def test_errors_formulas_merges_and_leading_zeros_survive():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [[*HEADER, "postcode", "city"], ["A", "a", "DE", 1067, "#N/A"], ["B", "b", None, None, "=A1"]]:
        book.active.append(row)
    book.active["D2"].number_format = "00000"
    book.active.merge_cells("C2:C3")
    book.save(stream)
    assert rows_of(read("tsos.xlsx", stream.getvalue())) == [
        ("A", "a", "DE", "01067", "#N/A"),
        ("B", "b", "DE", "", "#UNCALCULATED!"),
    ]


def test_a_comment_is_no_part_of_its_cell():
    parts = unzipped(as_ods({"tsos": [HEADER, *RTE]}))
    comment = b"<office:annotation><text:p>Check</text:p></office:annotation><text:p>RTE"
    parts["content.xml"] = parts["content.xml"].replace(b"<text:p>RTE", comment)
    assert rows_of(read("tsos.ods", as_zip(parts))) == RTE


def test_folders_are_read_with_what_is_below_them(tmp_path):
    (tmp_path / "march").mkdir()
    with pytest.raises(Refusal, match="The folder is empty"):
        blobs_at([tmp_path])
    (tmp_path / "march" / "bids.csv").write_text("x")
    assert [blob.name for blob in blobs_at([tmp_path])] == ["march/bids.csv"]
    with pytest.raises(Refusal, match="no such file"):
        blobs_at([tmp_path / "april"])


WORDS = st.text("abcÜß€čΩ09 ,;\t|\"'\n.-&<", min_size=1, max_size=12).map(lambda word: f"x{word}x")


@settings(max_examples=60)
@given(
    rows=st.lists(st.tuples(WORDS, WORDS, WORDS), min_size=1, max_size=4),
    header=st.permutations(HEADER),
    title=st.sampled_from([[], [["Operators; March, 2025"], []]]),
    case=st.sampled_from([str.upper, str.title, " {} ".format]),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    form=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", as_xlsx, as_ods]),
)
def test_a_table_in_any_convention_comes_back(rows, header, title, case, delimiter, quoting, form):
    grid = [*title, list(map(case, header)), *rows]
    content = form({"Sheet1": grid}) if callable(form) else as_csv(grid, delimiter, quoting=quoting).encode(form)
    reading = read("download", content)
    assert rows_of(reading) == rows
    assert (reading.sheets[0].table, reading.sheets[0].header) == ("tsos", header)


@pytest.mark.parametrize("table", list(TABLES), ids=lambda table: table.name)
def test_no_table_is_taken_for_a_published_format(table):
    prefixed = [table.prefixed.name + zone for zone in ("DE", "FR")] if table.prefixed else []
    header = [*(column.name for column in table.columns), *prefixed, "Comments"]
    assert [sheet.table for sheet in read(f"{table.name}.csv", ",".join(header), auction="Y25").sheets] == [table.name]


def formatted(value, code):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["pool", "amount"])
    book.active.append(["A", value])
    book.active["B2"].number_format = code
    book.save(stream)
    return rows_of(read("pools.xlsx", stream.getvalue()))[0][1]


@pytest.mark.parametrize(
    ("code", "cell"),
    [
        ("[$CHF-807] #,##0.00", "5 CHF"),
        ('"$"#,##0.00', "5 $"),
        ("0.00\\ \\z\\ł", "5 zł"),
        ("#,##0.00\\ [$€-407]", 5),
        ("[$-409]0.00\\ _$", 5),
    ],
)
def test_a_workbook_keeps_another_currency_so_that_it_is_refused(code, cell):
    assert formatted(5, code) == cell


def test_a_cell_shown_as_a_fraction_stays_one():
    assert [formatted(value, "# ?/?") for value in (1 / 6, 0.5, 50)] == ["1/6", "1/2", 50]
    parts = unzipped(as_ods({"pools": [["pool", "amount"], ["A", Decimal("0.5")]]}))
    parts["content.xml"] = parts["content.xml"].replace(b">0.5<", b">1/2<")
    assert rows_of(read("pools.ods", as_zip(parts))) == [("A", "1/2")]


@pytest.mark.parametrize("code_page", ["mac_roman", "cp850"])
def test_mac_and_dos_text_is_not_taken_for_windows_text(code_page):
    assert "--encoding" in refusal_of(read("tsos.csv", TSOS.encode(code_page)))
    assert rows_of(read("tsos.csv", TSOS.encode(code_page), encoding=code_page)) == RTE
