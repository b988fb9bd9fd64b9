"""From bytes to sheets."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from sap.core.errors import Problem, Refusal
from sap.files.reading import delimited, limits, sources
from sap.files.reading.encodings import decode, opening, unicode_form
from sap.files.reading.grids import GridReader
from sap.files.reading.headers import ignored_names
from sap.files.reading.sources import blobs_at
from sap.files.reading.workbooks import worksheets
from sap.files.reading.xml import root_name
from sap.files.sheets import Blob, FileFormat, Format, Grid, Layouts, Reading, ReadOptions, SheetFormat

__all__ = ["blobs_at", "read_blobs"]

_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "an Excel 97-2003 workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}


def read_blobs(blobs: Iterable[Blob], layouts: Layouts, formats: Sequence[Format], options: ReadOptions) -> Reading:
    """Reads every file. What cannot be read, or has unknown or missing columns, becomes a problem."""
    reader = _Reader(layouts, formats, options)
    try:
        for blob in blobs:
            limits.check_size(blob.name, len(blob.data), limits.FILE_BYTES)
            reader.allowance.claim_files(blob.name, 1, len(blob.data))
            reader.read(blob)
    except limits.LimitExceeded as refusal:
        return Reading(problems=refusal.problems)
    return reader.reading


class _Reader:
    def __init__(self, layouts: Layouts, formats: Sequence[Format], options: ReadOptions) -> None:
        self.options, self.reading, self.allowance = options, Reading(), limits.Allowance()
        self.formats = [published for published in formats if isinstance(published, FileFormat)]
        self.grids = GridReader(layouts, [f for f in formats if isinstance(f, SheetFormat)], options, self.reading)
        self.ignored = ignored_names(options.ignore)

    def read(self, blob: Blob, depth: int = 0) -> None:
        if sources.is_system_file(blob.name):
            self.reading.notes.append(f"{blob.name} is a system file and was left out.")
        elif not self._left_out(blob.name, blob.name, blob.name.rpartition("/")[2]):
            with self._reported():
                self._read_content(blob, depth)

    @contextmanager
    def _reported(self) -> Iterator[None]:
        """One file's fault does not hide the next one's."""
        try:
            yield
        except limits.LimitExceeded:
            raise
        except Refusal as refusal:
            self.reading.problems += refusal.problems

    def _left_out(self, file: str, *names: str) -> bool:
        asked = any(name.casefold() in self.ignored for name in names)
        if asked:
            self.reading.notes.append(f"{file} was left out, as asked.")
        return asked

    def _read_content(self, blob: Blob, depth: int) -> None:
        if sources.is_archive(blob):
            self._read_archive(blob, depth)
        elif published := next((published for published in self.formats if published.recognise(blob)), None):
            before = len(self.reading.sheets)
            published.read(blob, self.options, self.reading)
            self.allowance.claim_rows(blob.name, sum(len(sheet.rows) for sheet in self.reading.sheets[before:]), 0)
        elif kind := _foreign_kind(blob):
            remedy = "Give a table as CSV, XLSX or ODS, alone or in a ZIP, or leave the file out with --ignore."
            raise Refusal(Problem(f"This is {kind}, and in no known format.", remedy, blob.name))
        else:
            self._read_text(blob)

    def _read_archive(self, blob: Blob, depth: int) -> None:
        if depth >= limits.ARCHIVE_DEPTH:
            raise limits.LimitExceeded(blob.name, f"{limits.ARCHIVE_DEPTH} archives within one another")
        with sources.opened(blob, self.allowance) as archive:
            grids = worksheets(archive, blob.name, self.allowance)
            members = list(sources.members(archive, blob.name)) if grids is None else []
        if not grids and not members:
            raise _empty(blob)
        for member in members:
            self.read(member, depth + 1)
        for grid in grids or []:
            if not self._left_out(grid.file, grid.names[0]):
                with self._reported():
                    self.grids.read(grid)

    def _read_text(self, blob: Blob) -> None:
        text, note = decode(blob, self.options.encoding)
        rows, delimiter = delimited.split(text, blob.name, self.grids.find_header, self.allowance)
        if not rows:
            raise _empty(blob)
        name = blob.name.rpartition("/")[2]
        self.grids.read(Grid(blob.name, (name.rpartition(".")[0] or name,), rows, delimiter))
        if note:
            self.reading.notes.append(note)


def _empty(blob: Blob) -> Refusal:
    return Refusal(Problem("The file is empty.", "Export it again, or remove it.", blob.name))


def _foreign_kind(blob: Blob) -> str:
    """What a file is, if it is plainly no delimited text."""
    if kind := next((kind for start, kind in _SIGNATURES.items() if blob.data.startswith(start)), ""):
        return kind
    if root := root_name(blob):
        return "a web page" if root.lower() == "html" else f"an XML document ({root})"
    if re.match(r'\{\s*["}]|\[\s*[\[{\]]', opening(blob)):
        return "JSON"
    binary = not unicode_form(blob.data) and len(re.findall(rb"[\0-\x08]", blob.data[:2000])) > 8
    return "not text" if binary else ""
