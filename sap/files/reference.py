"""The reference page of all tables and formats, written from their declarations."""

from collections.abc import Iterable, Sequence
from dataclasses import fields

from sap.files.declarations import EXPORTS, FORMATS, TABLES, Column, Table
from sap.files.reading import limits
from sap.files.sheets import ReadOptions

_OPENING = """\
# Tables and formats

Generated from the declarations with `sap reference > docs/tables.md`. [Files](files.md) says how they may be saved.

## Input tables

- **Bold** columns identify a row. Loaded again unchanged, it does nothing; changed, it replaces the old row whole.
- A row over a period also replaces what other rows said of that period. `start` is included and `end` is excluded.
- Times are market time (CET/CEST) unless they have an offset. A bare date is midnight.
- Every table also takes `withdrawn`: `yes` takes back the row with that key.
"""


def reference_page() -> str:
    tables = sorted(TABLES, key=lambda table: table.name)
    exports = sorted(EXPORTS, key=lambda export: export.name)
    parts = [
        _OPENING,
        " · ".join(f"[{table.name}](#{table.name})" for table in tables) + "\n",
        *map(_input_table, tables),
        "## Other people's formats\n\n`sap load` and the upload page recognise these by their content.\n",
        _markdown(("Format", "Reads"), sorted((form.name, form.description) for form in FORMATS)),
        "## Options\n\nFlags of `sap load`, and fields of the upload page.\n",
        _markdown(("Option", "Values", "Says"), _options()),
        "## Limits\n",
        _markdown(("Limit on", "At most"), _limits()),
        "## Output tables\n\n`sap export` writes UTF-8 CSV, with amounts as `1250.00` and months as `2025-01`.\n",
        _markdown(
            ("File", "Holds", "Columns"),
            ((f"`{export.name}.csv`", export.description, ", ".join(export.columns)) for export in exports),
        ),
    ]
    return "\n".join(parts)


def _input_table(table: Table) -> str:
    rows = [_column(column, column.name) for column in table.columns]
    if table.prefixed:
        rows.append(_column(table.prefixed, f"{table.prefixed.name}…"))
    return f"### {table.name}\n\n{table.description}\n\n{_markdown(('Column', 'Needed', 'Holds', 'Notes'), rows)}"


def _column(column: Column, name: str) -> Sequence[str]:
    title = f"**`{name}`**" if column.key else f"`{name}`"
    return title, "no" if column.optional else "yes", column.type.description, column.help


def _options() -> Iterable[Sequence[str]]:
    for option in fields(ReadOptions):
        values = ", ".join(f"`{choice}`" for choice in option.metadata.get("choices", ()))
        yield f"`--{option.name.replace('_', '-')}`", values, option.metadata["help"]


def _limits() -> Iterable[Sequence[str]]:
    sizes = {
        "one file": limits.FILE_BYTES,
        "one XML or JSON document": limits.DOCUMENT_BYTES,
        "one bid or schedule document": limits.MESSAGE_BYTES,
        "one load, with archives and workbooks unpacked": limits.LOAD_BYTES,
    }
    counts = {
        "files and sheets in one load": limits.FILES,
        "rows in one load": limits.ROWS,
        "cells in one load": limits.CELLS,
        "columns": limits.COLUMNS,
        "characters in a workbook's cell": limits.CELL_CHARACTERS,
        "archives within one another, a workbook counting as one": limits.ARCHIVE_DEPTH,
        "XML depth": limits.XML_DEPTH,
        "elements and attributes of an XML document, or values of a JSON one": limits.DOCUMENT_ELEMENTS,
    }
    yield from ((what, f"{size // limits.MB:,} MB") for what, size in sizes.items())
    yield from ((what, f"{count:,}") for what, count in counts.items())


def _markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in (header, *rows)]
    return "\n".join([f"| {lines[0]} |", "|---" * len(header) + "|", *(f"| {line} |" for line in lines[1:])]) + "\n"
