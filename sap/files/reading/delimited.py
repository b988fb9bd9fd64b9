"""CSV and its kin, with whichever separator."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from sap.core.errors import Problem, Refusal
from sap.files.reading import limits
from sap.files.sheets import Cell, Row

HEADER_WITHIN = 50  # rows, not counting empty ones
_DELIMITERS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'\A"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_INVISIBLE = str.maketrans("\xa0\u202f\u2007\u2009", "    ", "\ufeff\u200b\u200e\u200f\u2060\xad")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n|\Z)")
_HEAD_CHARACTERS = 200_000

FindHeader = Callable[[Iterable[Sequence[Cell]]], tuple[int, int]]  # its familiarity and its position


def tidy(text: str) -> str:
    """Text as it looks: trimmed, with composed accents and ordinary spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip().strip("\0\x1a").strip()


class _Tidied(dict[str, str]):
    """Most cells repeat, so each is tidied, and kept in memory, once."""

    def __missing__(self, text: str) -> str:
        self[text] = tidied = tidy(text)
        return tidied


def split(text: str, file: str, find_header: FindHeader, allowance: limits.Allowance) -> tuple[list[Row], str]:
    """The rows and their separator, which is the one that yields the most familiar header."""
    lines = max(text.count("\n"), text.count("\r"))
    allowance.claim_rows(file, lines, lines + max(map(text.count, _DELIMITERS)))
    if stated := _SEPARATOR_LINE.match(text):
        text = text[stated.end() :]
    candidates = stated[1] if stated and stated[1] in _DELIMITERS else _DELIMITERS
    opening = text[:_HEAD_CHARACTERS]
    candidates = "".join(filter(opening.__contains__, candidates)) or candidates[0]
    scores = {delimiter: find_header(_head(opening, delimiter))[0] for delimiter in candidates}
    delimiter = max(candidates, key=scores.__getitem__)
    if scores[delimiter]:
        return _rows(text, delimiter, file), delimiter
    if _is_wrapped(_head(opening, ";")):
        unwrapped = "\n".join(str(cells[0]) for _, cells in _rows(text, ";", file))
        return _rows(unwrapped, ",", file), ","
    # Without a header the file will be refused, and its first word is enough for that.
    first = re.search(r"[^\s,;]{1,100}", text)
    return [(1, [first[0]])] if first else [], delimiter


def _is_wrapped(head: list[list[str]]) -> bool:
    """A spreadsheet that expects semicolons saves each line of a comma file as one quoted cell."""
    return bool(head) and all("," in cells[0] and not any(cells[1:]) for cells in head)


def _head(text: str, delimiter: str) -> list[list[str]]:
    head: list[list[str]] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        head.extend(islice(filter(any, ([tidy(cell) for cell in cells] for cells in reader)), HEADER_WITHIN))
    return head


def _rows(text: str, delimiter: str, file: str) -> list[Row]:
    try:
        return list(_parse(text, delimiter, file))
    except limits.LimitExceeded:
        raise
    except Refusal:  # Spaces after a closing quote are harmless; any other fault is found again.
        return list(_parse(re.sub(f'" +(?=[{delimiter}\r\n]|$)', '"', text), delimiter, file))


def _lines(text: str, file: str) -> Iterator[str]:
    for line in _LINE.finditer(text):
        if line.end() - line.start() > limits.MB:
            raise limits.LimitExceeded(file, "1 MB for one line")
        yield line[0]


def _parse(text: str, delimiter: str, file: str) -> Iterator[Row]:
    # Strict, or a quote left open would swallow the rows after it.
    reader = csv.reader(_lines(text, file), delimiter=delimiter, skipinitialspace=True, strict=True)
    tidied, row = _Tidied().__getitem__, 1
    try:
        for written in reader:
            cells = tuple(map(tidied, written))
            if any(cells):
                yield row, cells
            row = reader.line_num + 1
    except csv.Error:
        cause = "A quotation mark that opens a cell here is not closed at the cell's end, or the cell is far too long."
        raise Refusal(Problem(cause, 'Close it, and double any " inside the cell.', file, row)) from None
