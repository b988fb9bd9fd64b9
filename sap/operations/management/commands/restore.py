from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.operations.backups import restore
from sap.operations.management.commands.backup import contents


class Command(SapCommand):
    help = "Restores a backup into a new SAP_HOME or an empty database, and verifies the books."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"Restored {contents(restore(options['file']))}.")
        call_command("verify", stdout=self.stdout)
