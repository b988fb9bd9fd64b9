from dataclasses import fields
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.core.errors import Problem, Refusal
from sap.files.loader import load_files
from sap.files.reading import blobs_at
from sap.files.sheets import ReadOptions


class Command(SapCommand):
    help = "Reads files and folders, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="PATH")
        parser.add_argument("--dry-run", action="store_true", help="Check and report, but store nothing.")
        for option in fields(ReadOptions):
            parser.add_argument(f"--{option.name.replace('_', '-')}", default=option.default, **option.metadata)

    def handle(self, *args: Any, **options: Any) -> None:
        read_options = ReadOptions(**{option.name: options[option.name] for option in fields(ReadOptions)})
        report = load_files(blobs_at(options["paths"]), read_options, dry_run=options["dry_run"])
        for note in report.notes:
            self.stdout.write(note)
        if count := len(report.problems):
            raise Refusal([*report.problems, Problem(f"{count} problem{'s' * (count > 1)}. Nothing was stored.")])
        for table, changes in report.changes.items():
            self.stdout.write(
                f"{table}: {len(changes.added)} new, {len(changes.changed)} changed, "
                f"{len(changes.withdrawn)} withdrawn, {changes.unchanged} unchanged"
            )
        if options["dry_run"]:
            self.stdout.write("Dry run: nothing was stored.")
