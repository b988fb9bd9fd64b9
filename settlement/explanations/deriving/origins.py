"""Saying briefly where many inputs came from."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from sap.core.market_time import MARKET_ZONE, QUARTERS_PER_HOUR, quarter_start

MOST_RANGES = 6


def joined(origins: Iterable[str]) -> str:
    """prices.csv, rows 2–745, 800; late.csv, row 3."""
    rows: dict[str, set[int]] = defaultdict(set)
    for origin in filter(None, origins):
        file, _, row = origin.rpartition(", row ")
        if file and row.isdecimal():
            rows[file].add(int(row))
        else:
            rows[origin] |= set()
    return "; ".join(_rows_of(file, sorted(numbers)) for file, numbers in rows.items())


def _rows_of(file: str, rows: list[int]) -> str:
    if len(rows) < 2:
        return f"{file}, row {rows[0]}" if rows else file
    runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0])]
    if len(runs) > MOST_RANGES:
        return f"{file}, {len(rows):,} rows from {rows[0]} to {rows[-1]}"
    return f"{file}, rows " + ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


@lru_cache(maxsize=8192)
def moment(quarter: int) -> str:
    """3 Mar 14:00, in market time."""
    instant = quarter_start(quarter).astimezone(MARKET_ZONE)
    return f"{instant.day} {instant:%b %H:%M}"


def hours_between(start_hour: int, end_hour: int) -> str:
    return f"{moment(start_hour * QUARTERS_PER_HOUR)} to {moment(end_hour * QUARTERS_PER_HOUR)}"
