"""From bytes to text. Unicode says what it is; a Windows code page is told by the words that it would spell."""

import codecs
import re
from itertools import islice

from sap.core.errors import Problem, Refusal
from sap.files.sheets import Blob

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1257", "cp1251", "cp1253")
# The letters beyond ASCII of each European language, and the countries that write it.
_ALPHABETS = {
    "äöüßé": "DE AT CH LU LI",
    "àâæçéèêëîïôœùûü": "FR BE LU CH",
    "áéèëïóöü": "NL BE IE GB",
    "àèéìòóù": "IT CH",
    "áàçéèíïñóòúüºª": "ES",
    "áâãàçéêíóôõúºª": "PT",
    "æøåé": "DK NO",
    "åäöé": "SE FI",
    "äõöüšž": "EE",
    "āčēģīķļņšūž": "LV",
    "ąčęėįšųūž": "LT",
    "ąćęłńóśźż": "PL",
    "áčďéěíňóřšťúůýž": "CZ",
    "áäčďéíĺľňóôŕšťúýž": "SK",
    "áéíóöőúüű": "HU",
    "ăâîşţ": "RO",
    "čćđšž": "SI HR RS BA ME",
    "абвгдежзийклмнопрстуфхцчшщъьюя": "BG",
    "абвгдђежзијклљмнњопрстћуфхцчџш": "RS",
    "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ": "GR EL CY",
}
_PUNCTUATION = set("€£–—‘’‚“”„…«»°§·´®™№\xa0")
_MIXED_SCRIPTS = re.compile("[a-z][\u0370-\u04ff]|[\u0370-\u04ff][a-z]")
_OTHER_SCRIPT = re.compile("[\u0370-\u04ff]+")
_SIGN_IN_A_WORD = re.compile("[a-z][‚„“”…™®§][a-z]")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x82\xac")
_LINES_JUDGED = 2000
_REMEDY = "Save the file as UTF-8, or name its code page with --encoding, such as cp1252 or cp1250."


def unicode_form(data: bytes) -> str:
    """The encoding that a byte-order mark, or UTF-16's zero bytes, give away; else nothing."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){4}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){4}", data) else ""


def opening(blob: Blob) -> str:
    """Enough of the start of a file to tell its format."""
    return blob.data[:16384].decode(unicode_form(blob.data) or "utf-8", "replace").lstrip()


def decode(blob: Blob, code_page: str = "") -> tuple[str, str]:
    """The text, and a note for the person who loads if its code page had to be inferred."""
    if marked := unicode_form(blob.data):
        return decode_as(blob, marked), ""
    try:
        return blob.data.decode(), ""
    except UnicodeDecodeError as error:
        if code_page:
            return decode_as(blob, code_page), ""
        if _UTF8_LETTER.search(blob.data):
            row = blob.data.count(b"\n", 0, error.start) + 1
            raise Refusal(Problem("The file mixes UTF-8 with another encoding.", _REMEDY, blob.name, row)) from None
    inferred, example = _infer_code_page(blob)
    note = (
        f"{blob.name} is not Unicode and was read as {inferred}, as in '{example}'. If that is wrong, use --encoding."
    )
    return decode_as(blob, inferred), note


def decode_as(blob: Blob, encoding: str) -> str:
    try:
        return blob.data.decode(encoding)
    except UnicodeDecodeError as error:
        row = blob.data.count(b"\n", 0, error.start) + 1
        raise Refusal(Problem(f"The text is not valid {encoding}.", _REMEDY, blob.name, row)) from None
    except (LookupError, ValueError):
        raise Refusal(Problem(f"'{encoding}' is no known encoding.", _REMEDY, blob.name)) from None


def _infer_code_page(blob: Blob) -> tuple[str, str]:
    numbered = enumerate(blob.data.splitlines(), 1)
    lines = list(islice(((row, line[:2000]) for row, line in numbered if not line.isascii()), _LINES_JUDGED))
    readings: dict[tuple[str, ...], str] = {}
    for page in _CODE_PAGES:
        readings.setdefault(tuple(line.decode(page, "replace") for _, line in lines), page)
    scores = {reading: _score(reading) for reading in readings}
    best, *others = sorted(readings, key=scores.__getitem__)
    rival = next((other for other in others if scores[other] == scores[best]), None)
    for index, (row, _) in enumerate(lines):
        for position, phrase in enumerate(_phrases(best[index])):
            if not _countries(phrase):
                cause = f"The file is not Unicode, and '{phrase[:60]}' makes sense in no Windows code page."
                raise Refusal(Problem(cause, _REMEDY, blob.name, row))
            if rival and (other := _phrases(rival[index])[position]) != phrase:
                both = f"'{phrase[:60]}' in {readings[best]} is '{other[:60]}' in {readings[rival]}"
                raise Refusal(Problem(f"The encoding is ambiguous: {both}.", _REMEDY, blob.name, row))
    return readings[best], _phrases(best[0])[0][:60]


def _phrases(line: str) -> list[str]:
    return [phrase.strip(' "') for phrase in re.split("[,;\t|]", line) if not phrase.isascii()]


def _countries(phrase: str) -> set[str]:
    """Where this could have been written; nowhere if no one language has all its letters."""
    # What Mac and DOS text looks like in a Windows code page: RŽseau, K”ln.
    threes = zip(phrase, phrase[1:], phrase[2:], strict=False)
    if any(a.isalpha() and b.isupper() and not b.isascii() and c.islower() for a, b, c in threes):
        return set()
    phrase = phrase.lower()
    if _SIGN_IN_A_WORD.search(phrase):
        return set()
    # A lone Greek or Cyrillic letter is a misread sign, such as €.
    if _MIXED_SCRIPTS.search(phrase) or max(map(len, _OTHER_SCRIPT.findall(phrase)), default=0) == 1:
        return set()
    letters = {letter for letter in phrase if not letter.isascii()} - _PUNCTUATION
    return {code for alphabet, codes in _ALPHABETS.items() if letters.issubset(alphabet) for code in codes.split()}


def _score(lines: tuple[str, ...]) -> tuple[int, int]:
    """Lower is likelier: phrases in no language, then phrases in no language of a country that their row names."""
    nonsense = foreign = 0
    for line in lines:
        named = set(re.findall(r"\b[A-Z]{2}\b", line))
        for countries in map(_countries, _phrases(line)):
            nonsense += not countries
            foreign += not countries & named
    return nonsense, foreign
