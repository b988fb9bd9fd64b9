"""From bytes to sheets."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from sap.core.errors import Problem, Refusal
from sap.files.sheets import Blob, FileFormat, Layouts, Reading, ReadOptions, Sheet


def blobs_at(paths: Iterable[Path]) -> list[Blob]:
    """The files at these paths, and those inside the folders among them."""
    files: list[Path] = []
    for path in paths:
        if not path.exists():
            raise Refusal(Problem("There is no such file or folder.", "Check the path.", file=str(path)))
        files += sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]
    return [Blob(file.name, file.read_bytes()) for file in files]


def read_blobs(blobs: Iterable[Blob], layouts: Layouts, formats: Sequence[FileFormat], options: ReadOptions) -> Reading:
    """Reads every file. What cannot be read, or has unknown or missing columns, becomes a problem."""
    reading = Reading()
    for blob in blobs:
        if published := next((f for f in formats if f.recognise(blob)), None):
            published.read(blob, options, reading)
        elif (table := Path(blob.name).stem) in layouts:
            header, *rows = csv.reader(io.StringIO(blob.data.decode("utf-8-sig")))
            reading.sheets.append(Sheet(table, blob.name, header, list(enumerate(rows, 2)), ","))
        else:
            reading.problems.append(Problem("This is no known table.", file=blob.name))
    return reading
