"""From a grid to a sheet: no cell is dropped without a word."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from sap.core.errors import Problem, Refusal
from sap.files.reading import headers, limits
from sap.files.reading.delimited import HEADER_WITHIN
from sap.files.sheets import Cell, Grid, Layouts, Reading, ReadOptions, Row, Sheet, SheetFormat

_PROBLEMS_SHOWN = 20
_REMARKS = {"comment", "comments", "note", "notes", "remark", "remarks"}  # titles that can be no misspelt column


@dataclass(frozen=True)
class GridReader:
    layouts: Layouts
    formats: Sequence[SheetFormat]
    options: ReadOptions
    reading: Reading
    _column_titles: dict[str, bool] = field(default_factory=dict)

    def find_header(self, rows: Iterable[Sequence[Cell]]) -> tuple[int, int]:
        """How familiar the row most like a header is, and its position. A whole header ends the search."""
        best = 0, 0
        for position, cells in enumerate(islice(rows, HEADER_WITHIN)):
            header = headers.titles(cells[: limits.COLUMNS])
            if self._format_of(header):
                return limits.COLUMNS, position
            if not (words := [title for title in header if self._may_name_a_column(title)]):
                continue
            known = max(headers.columns_known(words, layout) for layout in self.layouts.values())
            if known > best[0]:
                best = known, position
                if known > 2 and any(headers.fits(header, layout) for layout in self.layouts.values()):
                    break
        return best

    def _may_name_a_column(self, title: str) -> bool:
        if title not in self._column_titles:
            known = len(title) < 100 and any(headers.declared_name(title, layout) for layout in self.layouts.values())
            self._column_titles[title] = known
        return self._column_titles[title]

    def read(self, grid: Grid) -> None:
        _, position = self.find_header(cells for _, cells in grid.rows)
        row, cells = grid.rows[position]
        if len(cells) > limits.COLUMNS:
            raise limits.LimitExceeded(grid.file, f"{limits.COLUMNS:,} columns", row)
        header = headers.titles(cells)
        if published := self._format_of(header):
            self._pass_title(grid, position)
            published.read(
                Sheet("", grid.file, header, _body(grid, position), grid.delimiter), self.options, self.reading
            )
        else:
            self._read_table(grid, position, header)

    def _format_of(self, header: Sequence[str]) -> SheetFormat | None:
        """A header with all that one of our tables needs is ours, however much it looks like somebody else's."""
        found = next((published for published in self.formats if published.recognise(header)), None)
        return None if found and self._is_ours(header) else found

    def _is_ours(self, header: Sequence[str]) -> bool:
        # One needed column, such as `date`, is found in any file.
        return any(
            len(layout.required) > 2 and layout.required <= {headers.declared_name(title, layout) for title in header}
            for layout in self.layouts.values()
        )

    def _read_table(self, grid: Grid, position: int, written: list[str]) -> None:
        row = grid.rows[position][0]
        ignored = headers.ignored_names(self.options.ignore) | _REMARKS
        kept = [title for title in written if title.casefold() not in ignored]
        table = headers.table_of(grid.names, kept, self.layouts, self._unknown(grid))
        layout = self.layouts[table]
        names = [headers.declared_name(title, layout) for title in written]
        left_out = [title for title, name in zip(written, names, strict=True) if not name and title not in kept]
        header = [title for title in written if title not in left_out]
        if not any(names):
            remedy = f"Start it with a row of column names: {', '.join(sorted(layout.required))}."
            raise Refusal(Problem(f"The table {table} has no header.", remedy, grid.file, row))
        if problems := headers.column_problems(table, layout, header, grid.file, row):
            raise Refusal(problems[:_PROBLEMS_SHOWN])
        self._pass_title(grid, position)
        rows = _body(grid, position)
        if not all(names):
            used = [index for index, name in enumerate(names) if name]
            rows = [(number, [cells[index] for index in used]) for number, cells in rows]
            rows = [(number, cells) for number, cells in rows if any(cell != "" for cell in cells)]
        self.reading.sheets.append(Sheet(table, grid.file, list(filter(None, names)), rows, grid.delimiter))
        self.reading.notes += [
            f"{grid.file}: the column {title} is no part of {table} and was left out." for title in left_out
        ]
        width = max(index for index, name in enumerate(names, 1) if name)
        if grid.delimiter and (short := next((n for n, cells in grid.rows[position:] if len(cells) < width), None)):
            self.reading.notes.append(f"{grid.file}, row {short}: the row ends early; its last cells count as empty.")

    def _unknown(self, grid: Grid) -> Problem:
        return Problem(
            "This is no known table or published format, by its name or by its columns.",
            f"{headers.suggestion(grid.names[0], self.layouts)}Name it after its table, or leave it out with --ignore.",
            grid.file,
        )

    def _pass_title(self, grid: Grid, position: int) -> None:
        """What stands above the header is a title, unless it looks like data that sorting has put there."""
        header_row, header = grid.rows[position]
        width = sum(cell != "" for cell in header)
        for row, cells in grid.rows[:position]:
            filled = [str(cell) for cell in cells if cell != ""]
            if len(filled) >= max(width * 0.75, 1) and re.match(r"-?\d", filled[0] if width < 3 else min(filled)):
                cause = f"This row looks like data, but stands above the header in row {header_row}."
                raise Refusal(Problem(cause, "Move it below the header, or remove it.", grid.file, row))
        if position:
            self.reading.notes.append(f"{grid.file}: what stands above row {header_row} was taken as a title.")


def _body(grid: Grid, position: int) -> list[Row]:
    """The rows below the header, each as wide as it. The header may recur, as where two files were joined."""
    header = grid.rows[position][1]
    width = len(header)
    rows = [row for row in islice(grid.rows, position + 1, None) if row[1] != header]
    if "" not in header and all(len(cells) == width for _, cells in rows):
        return rows
    if problems := list(islice(_stray_cells(grid, rows, header), _PROBLEMS_SHOWN)):
        raise Refusal(problems)
    if len(rows) * width > limits.CELLS:
        raise limits.LimitExceeded(grid.file, f"{limits.CELLS:,} cells in one load")
    return [(row, [*cells[:width], *[""] * (width - len(cells))]) for row, cells in rows]


def _stray_cells(grid: Grid, rows: list[Row], header: Sequence[Cell]) -> Iterator[Problem]:
    unnamed = [index for index, title in enumerate(header) if title == ""]
    remedy = "Name the column, or remove the value."
    if grid.delimiter:
        remedy += f" If a {grid.delimiter!r} belongs inside a value, put that value in quotes."
    for row, cells in rows:
        beyond = range(len(header), len(cells))
        stray = next((i for i in (*unnamed, *beyond) if i < len(cells) and cells[i] != ""), None)
        if stray is not None:
            yield Problem(
                f"'{str(cells[stray])[:60]}' stands under no column name.", remedy, grid.file, row, str(stray + 1)
            )
        elif beyond and grid.delimiter == "," and any(_split_number(*pair) for pair in pairwise(cells)):
            cause = "The row has more cells than the header, so a comma may have split a number."
            yield Problem(cause, "Put the number in quotes, or remove the last comma.", grid.file, row)


def _split_number(before: Cell, after: Cell) -> bool:
    return str(before).lstrip("-").isdigit() and str(after).replace(".", "").isdigit()
