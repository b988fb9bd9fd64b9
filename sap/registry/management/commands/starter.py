import shutil
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.core.errors import Refusal

STARTER = Path(__file__).parents[2] / "starter"
TO_AMEND = """Before you load them, check what the HAR annexes do not say:
- borders.csv: each border's right (PTR is filled in, FTR on EE-LV), day_ahead, and any loss_percent.
- border_shares.csv: 50/50 is filled in. AT-DE, DE-FR and DE-NL have no key yet, having several German TSOs.
- tsos.csv: add addresses, VAT numbers, bank accounts and e-mail."""


class Command(SapCommand):
    help = "Writes Europe's TSOs, borders and usual sharing keys to a folder, to be amended and loaded."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = options["folder"]
        if taken := [file.name for file in STARTER.iterdir() if (folder / file.name).exists()]:
            raise Refusal(f"{folder} already holds {', '.join(sorted(taken))}.", "Name another folder.")
        shutil.copytree(STARTER, folder, dirs_exist_ok=True)
        self.stdout.write(f"Wrote the starter tables to {folder}. {TO_AMEND}\nThen: sap load {folder}")
