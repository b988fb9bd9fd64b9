"""What a written number can mean."""

import re
import unicodedata
from decimal import Decimal

from sap.files.sheets import CellError

PLAIN = re.compile(r"-?[0-9]{1,15}(?:[.,](?:[0-9]{1,2}|[0-9]{4,30}))?")  # three decimals could be thousands
_EURO = re.compile(r"(?:€|euros?|eur)(?: ?/ ?mwh?)?", re.IGNORECASE)
OTHER_CURRENCY = re.compile(
    r"[$£¥₣₺₽₴]|(?<![^\W\d])(?:USD|GBP|CHF|PLN|CZK|HUF|RON|BGN|DKK|SEK|NOK|RSD|zł|Kč|Ft|kr|lei|лв)(?![^\W\d])"
)
_SIGNED = re.compile(r"(?P<before>[-+]?) ?(?P<digits>[0-9.,' ]*[0-9])(?P<exponent>[eE][-+]?[0-9]{1,2})? ?(?P<after>-?)")
_BY_MARK = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}([{groups}])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{point}]([0-9]+))?")
    for mark, point, groups in (("point", ".", ",' "), ("comma", ",", ".' "))
}
_TYPOGRAPHY = str.maketrans("−–’‘", "--''")
_LARGEST = Decimal(10) ** 15
_LONGEST = 50


def meanings(text: str, *, percentage: bool) -> dict[str, Decimal]:
    """The value under each decimal mark with which the text is a number: 1,250 has two, 1,25 has one."""
    plain = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    if len(plain) > _LONGEST or any(unicodedata.category(char) == "No" for char in text):  # 5² is not 52
        raise _not_a_number(text)
    if percentage:
        plain = re.sub(r"^%|%$", "", plain, count=1).strip()
    elif "%" in plain:
        raise not_a_percentage(text)
    else:
        plain = _without_currency(plain)
    plain = re.sub(r"(?<=[0-9][.,])--?$", "00", plain)  # whole euros, as in 1.250,-
    if plain.startswith("(") and plain.endswith(")"):
        plain = "-" + plain[1:-1].strip()
    signed = _SIGNED.fullmatch(plain)
    if not signed or (signed["before"] and signed["after"]):
        raise _not_a_number(text)
    sign = signed["before"] or signed["after"]
    found = {}
    for mark, pattern in _BY_MARK.items():
        if parts := pattern.fullmatch(signed["digits"]):
            whole = re.sub("[^0-9]", "", parts[1]) or "0"
            found[mark] = Decimal(f"{sign}{whole}{'.' + parts[3] if parts[3] else ''}{signed['exponent'] or ''}")
    if not found:
        raise CellError(f"The separators in '{text}' make no number.", "Write it like 1250.50.")
    if len(found) == 2 and (signed["exponent"] or percentage):  # neither is written in thousands
        smaller = min(found.values(), key=abs)
        return dict.fromkeys(found, in_range(smaller))
    return {mark: in_range(value) for mark, value in found.items()}


def in_range(value: Decimal) -> Decimal:
    if not value.is_finite() or value.copy_abs() >= _LARGEST or value.adjusted() < -120:
        raise CellError(f"{value} is out of all range.", "Check the number.")
    return value


def not_a_percentage(shown: str) -> CellError:
    return CellError(f"'{shown}' is a percentage, and this column holds none.", "Write a plain number.")


def _without_currency(text: str) -> str:
    euro = _EURO.search(text)
    if not euro:
        return text
    before, after = text[: euro.start()].strip(), text[euro.end() :].strip()
    return text if re.search("[0-9]", before) and re.search("[0-9]", after) else before + after


def _not_a_number(text: str) -> CellError:
    if OTHER_CURRENCY.search(text):
        return CellError(f"'{text[:60]}' is in another currency.", "Give it in euros.")
    return CellError(f"'{text[:60]}' is not a number.", "Write it like 1250.50, without words or units.")
