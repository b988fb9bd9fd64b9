"""JAO's published flow-based domain, as CSV or JSON, read as the `cnecs` of a named auction."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from clearing.auctions.models import Cnec
from sap.core.errors import Problem, Refusal
from sap.core.zones import KNOWN_ZONES
from sap.files.context import LoadContext
from sap.files.reading import limits
from sap.files.reading.delimited import tidy
from sap.files.reading.headers import squash
from sap.files.reading.json import is_json_with, parse_json
from sap.files.reading.notation import Notation, notation_of
from sap.files.sheets import Blob, Cell, CellError, Reading, ReadOptions, Row, Sheet, at

_TIMES = ("datetimeutc", "datetime", "dateutc", "timestamp", "timestep", "mtu")
_NAME_PARTS = (("id",), ("cnec", "cnecname", "cnename", "cb"), ("direction",), ("contname", "co"))
_PREFIXED = re.compile(r"ptdf[_ -]([^\x00-\x1f\ud800-\udfff]+)", re.IGNORECASE)
# Some tools drop the prefix. ALBE and ALDE are ALEGrO's virtual hubs.
_BARE_HUBS = {"ALBE", "ALDE"} | {name.upper() for zone in KNOWN_ZONES for name in (zone.code, *zone.aliases)}
_NAME_LENGTH = 180
_REMEDY = "Download the domain again."


def recognise_table(header: Sequence[str]) -> bool:
    names = set(map(squash, header))
    return "ram" in names and "auction" not in names and len(_hubs(header)) > 1


def recognise_json(blob: Blob) -> bool:
    return is_json_with(blob, "ram", "ptdf_")


def read_json(blob: Blob, options: ReadOptions, reading: Reading) -> None:
    records = _records(parse_json(blob), blob.name)
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) > limits.COLUMNS or len(header) * len(records) > limits.CELLS:
        raise limits.LimitExceeded(blob.name, f"{limits.COLUMNS:,} columns or {limits.CELLS:,} cells")
    if not recognise_table(header):
        raise Refusal(Problem("The domain's rows have no ram, or no ptdf_ values.", _REMEDY, blob.name))
    rows: list[Row] = [(n, [_cell(record.get(key)) for key in header]) for n, record in enumerate(records, 1)]
    read_table(Sheet("", blob.name, header, rows, ","), options, reading)


def _records(content: Any, file: str) -> list[dict[str, Any]]:
    records, total = content, None
    if isinstance(content, dict):
        records, total = content.get("data"), content.get("totalRowsWithFilter", content.get("totalRows"))
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise Refusal(Problem("The JSON holds no list of the domain's rows.", _REMEDY, file))
    if isinstance(total, Decimal) and total > len(records):
        cause = f"This is one page of the domain: {len(records):,} of its {total} rows."
        raise Refusal(Problem(cause, "Download all its rows.", file))
    return records


def _cell(value: Any) -> Cell:
    if isinstance(value, Decimal):
        return value
    return "" if value is None else tidy(str(value))


def read_table(sheet: Sheet, options: ReadOptions, reading: Reading) -> None:
    if not options.auction:
        raise Refusal(
            Problem("A published domain does not say which auction it is for.", "Name it with --auction.", sheet.file)
        )
    hubs = _hubs(sheet.header)
    (ram, *repeated) = (index for index, title in enumerate(sheet.header) if squash(title) == "ram")
    if repeated or len(set(hubs.values())) < len(hubs):
        raise Refusal(Problem("The RAM, or a hub's PTDF, has two columns.", "Keep one.", sheet.file))
    time = _index(sheet.header, _TIMES)
    figures = [sheet.header[index] for index in (ram, *hubs)]
    notation = notation_of(
        sheet, figures, [] if time is None else [sheet.header[time]], replace(options, timezone="UTC")
    )
    rows = sheet.rows if time is None else _rows_of_one_time(sheet, time, notation, options.domain_time)
    if not rows:
        raise Refusal(Problem("The domain has no rows.", _REMEDY, sheet.file))
    # JAO lists hubs outside the region with no values.
    hubs = {index: hub for index, hub in hubs.items() if any(cells[index] != "" for _, cells in rows)}
    parts = [index for names in _NAME_PARTS if (index := _index(sheet.header, names, rows)) is not None]
    cnecs: list[Row] = [
        (row, [options.auction, name, cells[ram], *(cells[index] for index in hubs)])
        for (row, cells), name in zip(rows, _names(rows, parts), strict=True)
    ]
    header = ["auction", "cnec", "ram", *(f"ptdf_{hub}" for hub in hubs.values())]
    reading.sheets.append(Sheet("cnecs", sheet.file, header, cnecs, sheet.delimiter))
    reading.actions.append(partial(_mention_others, sheet.file, options.auction, len(cnecs)))
    unread = [title for index, title in enumerate(sheet.header) if title and index not in (ram, time, *hubs, *parts)]
    reading.notes.append(
        f"{sheet.file}: {len(cnecs):,} CNECs over the hubs {', '.join(hubs.values())}."
        + (f" Columns that clearing does not use were left out: {', '.join(unread)}." if unread else "")
    )


def _mention_others(file: str, auction: str, loaded: int, context: LoadContext) -> None:
    """A second domain adds to the first, which whoever meant to replace it must hear."""
    if (others := Cnec.objects.filter(auction__code__iexact=auction).count() - loaded) > 0:
        context.notes.append(
            f"Warning: {auction} has {others:,} CNECs besides those of {file}. They bind until withdrawn."
        )


def _hubs(header: Sequence[str]) -> dict[int, str]:
    prefixed = {index: match[1].upper() for index, title in enumerate(header) if (match := _PREFIXED.fullmatch(title))}
    return prefixed or {index: title.upper() for index, title in enumerate(header) if title.upper() in _BARE_HUBS}


def _index(header: Sequence[str], names: Sequence[str], rows: Sequence[Row] = ()) -> int | None:
    """The first column of one of these names; in JAO's own files `cnec` is a flag, not a name."""
    for index, title in enumerate(header):
        if squash(title) in names and not (rows and str(rows[0][1][index]).lower() in ("true", "false", "yes", "no")):
            return index
    return None


def _names(rows: Sequence[Row], parts: Sequence[int]) -> list[str]:
    """One line can be listed many times under one name, and none of them may replace another."""
    names, seen = [], Counter[str]()
    for _, cells in rows:
        name = " ".join(" ".join(str(cells[index]) for index in parts).split())[:_NAME_LENGTH] or "CNEC"
        seen[name.casefold()] += 1
        names.append(name if seen[name.casefold()] == 1 else f"{name} #{seen[name.casefold()]}")
    return names


def _rows_of_one_time(sheet: Sheet, column: int, notation: Notation, chosen: str) -> list[Row]:
    """An auction has one domain, and a download often has one for each hour."""
    if not chosen and len({cells[column] for _, cells in sheet.rows}) <= 1:
        return sheet.rows
    by_time: dict[datetime, list[Row]] = {}
    for row, cells in sheet.rows:
        with at(sheet.file, row, sheet.header[column]):
            by_time.setdefault(notation.instant(cells[column]), []).append((row, cells))
    if not by_time:
        return []
    span = f"from {min(by_time):%Y-%m-%dT%H:%MZ} to {max(by_time):%Y-%m-%dT%H:%MZ}"
    with at(sheet.file, 0, sheet.header[column]):
        if not chosen:
            raise CellError(f"The file holds {len(by_time)} domains, {span}.", "Choose one with --domain-time.")
        # The file's times are UTC and ours are market time, so a bare one could be meant either way.
        if not (moment := Notation().moment(chosen)).clock.tzinfo and not moment.label:
            raise CellError(f"--domain-time {chosen} names no time zone.", f"Add Z or an offset; the file runs {span}.")
        if (wanted := Notation().instant(chosen)) not in by_time:
            raise CellError(f"The file has no domain for {chosen}.", f"Choose one of its times, {span}.")
    return by_time[wanted]
