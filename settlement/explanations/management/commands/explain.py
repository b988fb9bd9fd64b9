from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.documents.models import Document
from settlement.explanations import text
from settlement.explanations.services import amounts_of, explanation_workbook


class Command(SapCommand):
    help = "Shows how a document's amounts came about, from the inputs as they were when it was issued."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("number", metavar="NUMBER", help="Such as INV-2025-000001.")
        parser.add_argument("key", nargs="?", metavar="KEY", help="One amount, such as line-2, with its hours.")
        parser.add_argument("--xlsx", type=Path, metavar="DIR", help="Also write a workbook for each amount there.")

    def handle(self, *args: Any, **options: Any) -> None:
        number, key, folder = options["number"].strip().upper(), options["key"], options["xlsx"]
        document = Document.objects.filter(number=number).first()
        if not document:
            raise Refusal(f"There is no document {number}.", "Give its number as printed, such as INV-2025-000001.")
        amounts = amounts_of(document)
        chosen = [opened for opened in amounts if key in (None, opened.key)]
        if key and not chosen:
            raise Refusal(f"{number} has no amount {key}.", f"`sap explain {number}` shows the keys in brackets.")
        self.stdout.write(text.heading(document))
        for opened in chosen:
            self.stdout.write("\n".join(text.amount_lines(opened, with_tables=bool(key))))
            if folder:
                data, name = explanation_workbook(document, opened)
                folder.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(data)
                self.stdout.write(f"  Wrote {folder / name}")
        if not amounts:
            self.stdout.write("It carries no amount that is owed or paid.")
        elif not key:
            self.stdout.write(f"\n`sap explain {number} {amounts[-1].key}` shows one amount with all its rows.")
