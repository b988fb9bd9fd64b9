from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.operations.backups import back_up


class Command(SapCommand):
    help = "Writes the database and the stored documents to one ZIP file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"].absolute()
        if path.exists():
            raise Refusal(f"{path} exists, and a backup overwrites nothing.", "Name a new file.")
        path.parent.mkdir(parents=True, exist_ok=True)
        self.stdout.write(f"Wrote {contents(back_up(path))} to {path}")


def contents(manifest: dict[str, Any]) -> str:
    return f"{sum(table['rows'] for table in manifest['tables'].values()):,} rows and {len(manifest['files']):,} files"
