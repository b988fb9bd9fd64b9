from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.database.locking import snapshot
from sap.documents.progress import store_missing_with_bar
from sap.documents.storage import export_documents
from sap.files.export import export_tables


class Command(SapCommand):
    help = "Writes the output tables, and the documents under invoices/, statements/ and reports/."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")
        parser.add_argument("--no-pdf", action="store_true", help="Write the tables only.")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = options["folder"]
        with snapshot():
            self.stdout.write(f"Wrote {export_tables(folder)} tables to {folder}")
        if not options["no_pdf"]:
            store_missing_with_bar(for_export=True)
            self.stdout.write(f"Wrote {export_documents(folder)} document files to {folder}")
