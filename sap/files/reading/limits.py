"""How much one load may hold. A year of Europe is about 1.4 million rows and 80 MB of CSV."""

from dataclasses import dataclass

from sap.core.errors import Problem, Refusal

MB = 2**20
FILE_BYTES = 256 * MB
LOAD_BYTES = 1024 * MB  # all files together, with archives and workbooks unpacked
DOCUMENT_BYTES = 64 * MB  # XML and JSON, which are held in memory as trees
MESSAGE_BYTES = 16 * MB  # a bid or schedule document, which is archived whole
FILES = 20_000
ARCHIVE_DEPTH = 3
ROWS = 5_000_000
CELLS = 50_000_000
COLUMNS = 1_000
CELL_CHARACTERS = 32_767
XML_DEPTH = 64
DOCUMENT_ELEMENTS = 2_000_000


class LimitExceeded(Refusal):
    """Ends the whole reading at once, where another refusal only ends that of its file."""

    def __init__(self, file: str, limit: str, row: int | None = None) -> None:
        super().__init__(Problem(f"This goes past the limit of {limit}.", "Load it in smaller parts.", file, row))


def check_size(file: str, size: int, limit: int) -> None:
    if size > limit:
        raise LimitExceeded(file, f"{limit // MB:,} MB for one file")


@dataclass
class Allowance:
    """What one load has used. Each share is claimed before the memory for it is taken."""

    files: int = 0
    size: int = 0
    rows: int = 0
    cells: int = 0

    def claim_files(self, file: str, count: int, size: int) -> None:
        self.files += count
        self.size += size
        if self.files > FILES:
            raise LimitExceeded(file, f"{FILES:,} files in one load")
        if self.size > LOAD_BYTES:
            raise LimitExceeded(file, f"{LOAD_BYTES // MB:,} MB, unpacked, in one load")

    def claim_rows(self, file: str, rows: int, cells: int) -> None:
        self.rows += rows
        self.cells += cells
        if self.rows > ROWS:
            raise LimitExceeded(file, f"{ROWS:,} rows in one load")
        if self.cells > CELLS:
            raise LimitExceeded(file, f"{CELLS:,} cells in one load")
