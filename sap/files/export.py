"""Writing output tables as CSV."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from django.db.models import QuerySet

from sap.core.csv_writing import write_csv
from sap.core.market_time import month_label
from sap.core.money import plain
from sap.database.fields import CentsField
from sap.files.declarations import EXPORTS, Export


def model_export(name: str, description: str, rows: "QuerySet[Any]", columns: str, **lookups: str) -> Export:
    """An output table straight from a model. A column is named as its field, unless `lookups` says otherwise."""
    lookups = {"from": "from_zone", "to": "to_zone", **lookups}
    fields = [lookups.get(column, column) for column in columns.split()]
    cents = {field.name for field in rows.model._meta.fields if isinstance(field, CentsField)}
    shown: list[Callable[[Any], Any] | None] = [
        plain if field in cents else month_label if field.endswith("_month") else None for field in fields
    ]

    def cells() -> Iterator[list[Any]]:
        for row in (rows if rows.query.order_by else rows.order_by("pk")).values_list(*fields).iterator():
            yield [show(cell) if show and cell is not None else cell for show, cell in zip(shown, row, strict=True)]

    return Export(name, description, columns.split(), cells)


def export_tables(folder: Path) -> int:
    folder.mkdir(parents=True, exist_ok=True)
    exports = list(EXPORTS)
    for export in exports:
        with (folder / f"{export.name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(file, export.columns, export.rows())
    return len(exports)
