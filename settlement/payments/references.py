"""Finding document numbers in what a payer wrote."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from stdnum import iso11649


class Mention(NamedTuple):
    number: str
    checked: bool  # it came as an RF reference, whose check digits hold


def squeezed(text: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", text.upper())


def mentions(text: str, prefixes: Iterable[str]) -> list[Mention]:
    """However they are spaced or broken over lines. An RF reference with a typing error names nothing."""
    series = "|".join(sorted(prefixes, key=len, reverse=True))
    found: dict[str, bool] = {}
    for match in re.finditer(rf"(RF\d\d)?({series})(\d{{4}})(\d{{6}})", squeezed(text)):
        if not match[1] or iso11649.is_valid(match[0]):
            number = "-".join(match.groups()[1:])
            found[number] = found.get(number, False) or bool(match[1])
    return [Mention(*mention) for mention in found.items()]
