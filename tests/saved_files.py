"""Tables saved the ways people save them, and read back without a database."""

import csv
import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter
from odf import opendocument, table, text

from sap.files.declarations import FORMATS, TABLES
from sap.files.reading import read_blobs
from sap.files.sheets import Blob, Percentage, ReadOptions


def read(name, content, **options):
    data = content.encode() if isinstance(content, str) else content
    layouts = {declared.name: declared.layout for declared in TABLES}
    return read_blobs([Blob(name, data)], layouts, list(FORMATS), ReadOptions(**options))


def rows_of(reading):
    assert not reading.problems, [str(problem) for problem in reading.problems]
    return [tuple(cells) for sheet in reading.sheets for _, cells in sheet.rows]


def refusal_of(reading):
    assert reading.problems and not reading.sheets
    return "\n".join(map(str, reading.problems))


def as_csv(rows, delimiter=",", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, **dialect).writerows(rows)
    return stream.getvalue()


def as_zip(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_xlsx(sheets, **settings):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_formulas": False, **settings}) as book:
        codes = {Percentage: "0.0%", date: "dd/mm/yyyy", datetime: "m/d/yy h:mm", Decimal: '#,##0.00 "Euros"'}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    value = float(cell) / 100 if isinstance(cell, Percentage) else cell
                    sheet.write(row, column, value, formats.get(type(cell)))
    return stream.getvalue()


def _ods_cell(cell):
    if isinstance(cell, Percentage):
        element = table.TableCell(valuetype="percentage", value=float(cell) / 100)
    elif isinstance(cell, Decimal):
        element = table.TableCell(valuetype="float", value=float(cell))
    elif isinstance(cell, date):
        element = table.TableCell(valuetype="date", datevalue=cell.isoformat())
    else:
        element = table.TableCell(valuetype="string")
    element.addElement(text.P(text=str(cell)))
    return element


def as_ods(sheets):
    book, stream = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for cells in rows:
            row = table.TableRow()
            for cell in cells:
                row.addElement(_ods_cell(cell))
            row.addElement(table.TableCell(numbercolumnsrepeated=16000))
            sheet.addElement(row)
        padding = table.TableRow(numberrowsrepeated=1_048_000)
        padding.addElement(table.TableCell(numbercolumnsrepeated=16384))
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
    book.write(stream)
    return stream.getvalue()


PIECES = [b"", b"\n", b"9" * 30, *b'0 -1 99 1e999 NaN null [] {} " , ; < \0 \xff P0D PT1S'.split()]


def damaged(data, chance):
    """With one or two of its numbers, words or signs replaced."""
    for _ in range(chance.randint(1, 2)):
        tokens = re.findall(rb"[0-9]+|[A-Za-z_]+|.", data, re.DOTALL)
        numbers = [index for index, token in enumerate(tokens) if token.isdigit()]
        place = chance.choice(numbers) if numbers and chance.random() < 0.4 else chance.randrange(len(tokens))
        tokens[place : place + chance.choice([1, 1, 1, 5])] = [chance.choice(chance.choice([PIECES, tokens]))]
        data = b"".join(tokens) or b" "
    return data
