"""Finding a grid's header, telling which table it is, and checking its columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache

from sap.core.errors import Problem, Refusal
from sap.files.reading.delimited import tidy
from sap.files.reading.numbers import OTHER_CURRENCY
from sap.files.sheets import Cell, Layout, Layouts

_UNIT = re.compile(r"(?:[ _]in)?(?:\s*[(\[](?:(?:euro?|€)(?:/mwh)?|mw|%)[)\]]|[ _](?:euro?|€)(?:[/_]mwh)?)$")


@lru_cache(maxsize=4096)
def squash(name: str) -> str:
    """What is left of a name whatever its case, spacing and punctuation: First Day and first_day are one."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold().replace("%", "percent"))


def titles(cells: Sequence[Cell]) -> list[str]:
    return [" ".join(str(cell).split()) for cell in cells]


def ignored_names(option: str) -> set[str]:
    return {tidy(name).casefold() for name in option.split(",")} - {""}


@lru_cache(maxsize=8192)
def declared_name(title: str, layout: Layout) -> str:
    """The column that a title stands for, or ""."""
    if OTHER_CURRENCY.search(title):  # squashing would drop the sign of Amount ($)
        return ""
    names = _by_squashed_name(layout)
    if name := names.get(squash(title)) or names.get(squash(_UNIT.sub("", title.casefold()))):
        return name
    if layout.prefix and (match := re.fullmatch(rf"{layout.prefix.rstrip('_')}[_ -]+(.+)", title, re.IGNORECASE)):
        return layout.prefix + match[1] if match[1].isprintable() else ""
    return ""


@lru_cache(maxsize=256)
def _by_squashed_name(layout: Layout) -> dict[str, str]:
    return {squash(name): name for name in layout.required | layout.optional}


def columns_known(header: Sequence[str], layout: Layout) -> int:
    return len({declared_name(title, layout) for title in header} - {""})


def tables_named(name: str, layouts: Layouts) -> list[str]:
    """The tables whose names stand in this one. "Daily prices 2025" names daily_prices, and so not prices."""
    words = [word.casefold() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name[:200])]
    runs = {"".join(words[start : start + length]) for start in range(len(words)) for length in range(1, 5)}
    named = [table for table in layouts if squash(table) in runs or squash(table) == squash(name)]
    return [table for table in named if not any(table != other and table in other for other in named)]


def table_of(names: Iterable[str], header: Sequence[str], layouts: Layouts, place: Problem) -> str:
    """By the first name that names one, else by the columns."""
    fitting = [table for table, layout in layouts.items() if fits(header, layout)]
    for name in names:
        named = tables_named(name, layouts)
        if len(named) == 1 and (not fitting or squash(name) == squash(named[0])):
            return named[0]
        if both := [table for table in named if table in fitting]:
            fitting = both
            break
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        cause = f"These columns fit more than one table: {' and '.join(fitting)}."
        raise Refusal(Problem(cause, "Put the table's name in the name of the file or sheet.", place.file, place.row))
    nearest = max(layouts, key=lambda table: _likeness(header, layouts[table]))
    if _likeness(header, layouts[nearest]) < 0.6:
        raise Refusal(place)
    return nearest


def fits(header: Sequence[str], layout: Layout) -> bool:
    names = {declared_name(title, layout) for title in header if title}
    return "" not in names and layout.required <= names


def _likeness(header: Sequence[str], layout: Layout) -> float:
    names = {declared_name(title, layout) or title for title in header if title}
    return columns_known(header, layout) / len(names | layout.required)


def suggestion(name: str, known: Collection[str]) -> str:
    """ "Did you mean ...? ", or nothing."""
    squashed = {squash(candidate): candidate for candidate in sorted(known)}
    typed = squash(name[:100])
    close = get_close_matches(typed, squashed, n=1, cutoff=0.7)
    close = close or [key for key in squashed if len(typed) > 2 and (key.startswith(typed) or typed.startswith(key))]
    return f"Did you mean {squashed[close[0]]}? " if close else ""


def _why_unknown(title: str, table: str, absent: Collection[str]) -> tuple[str, str]:
    if OTHER_CURRENCY.search(title):
        return "The column is in another currency.", "Give it in euros, or leave it out with --ignore."
    remedy = f"{suggestion(title, absent)}Rename or remove it, or leave it out with --ignore."
    return f"The table {table} has no such column.", remedy


def column_problems(table: str, layout: Layout, header: Sequence[str], file: str, row: int) -> list[Problem]:
    names = [declared_name(title, layout) for title in header]
    absent = (layout.required | layout.optional) - set(names)
    problems = [
        Problem(*_why_unknown(title, table, absent), file, row, title[:60])
        for title, name in zip(header, names, strict=True)
        if title and not name
    ]
    counts = Counter(name.casefold() for name in names if name)
    problems += [Problem("The column appears twice.", "Keep one.", file, row, n) for n in counts if counts[n] > 1]
    missing = sorted(layout.required - set(names))
    return problems + [Problem(f"The table {table} needs this column.", "Add it.", file, row, n) for n in missing]
