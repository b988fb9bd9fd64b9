import struct
import tracemalloc

import pytest

from sap.core.errors import Refusal
from sap.files.reading import blobs_at, limits
from sap.files.reading.xml import parse_xml, text_at
from sap.files.sheets import Blob
from tests.published_files import a44, price_series
from tests.saved_files import as_ods, as_xlsx, as_zip, read, refusal_of, unzipped

HOLIDAYS = {"holidays": [["date"], ["2025-01-02"]]}


def edited(workbook, part, old, new):
    parts = unzipped(workbook)
    assert old in parts[part]
    return as_zip(parts | {part: parts[part].replace(old, new)})


def declaring(size):
    """An archive whose one member says that it unpacks to this size."""
    archive = bytearray(as_zip({"holidays.csv": "date\n" + "2025-01-02\n" * 1000}))
    struct.pack_into("<I", archive, archive.index(b"PK\x01\x02") + 24, size)
    return bytes(archive)


def nested(depth):
    return as_zip({"inner.zip": nested(depth - 1)}) if depth else b"date\n"


TOO_MUCH = {
    "5,000,000 rows": lambda: b"date\n" + b"1\n" * limits.ROWS,
    "1,024 MB, unpacked": lambda: declaring(2**31),
    "256 MB for one file": lambda: declaring(2**29),
    "3 archives": lambda: nested(4),
    "1,000 columns": lambda: edited(as_xlsx(HOLIDAYS), "xl/worksheets/sheet1.xml", b'r="A2"', b'r="XFD2"'),
    "rows in one load": lambda: edited(
        as_ods(HOLIDAYS),
        "content.xml",
        b"<table:table-row>",
        b'<table:table-row table:number-rows-repeated="999999999">',
    ),
    "characters in one cell": lambda: edited(as_xlsx(HOLIDAYS), "xl/sharedStrings.xml", b"date", b"d" * 10**7),
    "levels of XML depth": lambda: a44("<a>" * 100_000).encode(),
    "XML elements": lambda: a44("<a/>" * limits.DOCUMENT_ELEMENTS).encode(),
    "quarter-hours": lambda: a44(price_series({1: 5}, "1950-01-01T00:00Z", "2199-01-01T00:00Z")).encode(),
    "JSON values": lambda: b'[{"corridorCode": 1}' + b",1" * limits.DOCUMENT_ELEMENTS + b"]",
}


@pytest.mark.parametrize("limit", TOO_MUCH)
def test_past_a_limit_the_refusal_takes_little_memory(limit):
    content = TOO_MUCH[limit]()
    read("holidays.csv", "date\n")  # so that imports are not counted
    tracemalloc.start()
    try:
        message = refusal_of(read("holidays", content))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert limit in message
    assert peak < 40 * limits.MB


def test_a_large_file_is_refused_unread(tmp_path):
    with (tmp_path / "prices.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(Refusal, match="limit of 256 MB"):
        blobs_at([tmp_path])


def test_an_archive_that_understates_its_size_is_damaged():
    assert "damaged" in refusal_of(read("all.zip", declaring(100)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_resolved(tmp_path, encoding):
    (tmp_path / "other.txt").write_text("CONTENT OF ANOTHER FILE")
    for definition in f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"', '"word"':
        document = f"<!DOCTYPE a [<!ENTITY e {definition}>]><a>&e;</a>"
        with pytest.raises(Refusal, match="has a DOCTYPE"):
            parse_xml(Blob("a.xml", document.encode(encoding)))


def test_nor_are_they_in_a_workbook():
    workbook = edited(as_xlsx(HOLIDAYS), "xl/sharedStrings.xml", b"<sst", b'<!DOCTYPE sst [<!ENTITY e "x">]><sst')
    assert "has a DOCTYPE" in refusal_of(read("holidays.xlsx", workbook))


@pytest.mark.parametrize(("declared", "actual"), [("utf-8", "utf-16"), ("utf-16", "utf-8"), ("ISO-8859-1", "latin-1")])
def test_xml_saved_again_is_read_by_its_bytes(declared, actual):
    document = f'\n<?xml version="1.0" encoding="{declared}"?><n:a xmlns:n="urn:x"><n:b> Kö<!-- -->ln </n:b></n:a>'
    assert text_at(parse_xml(Blob("a.xml", document.encode(actual))), "b") == "Köln"
