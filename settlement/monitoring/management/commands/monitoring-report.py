from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.documents.storage import file_of
from settlement.monitoring import services


class Command(SapCommand):
    help = "Writes a year's monitoring report (SAP 7(1)) as PDF: a draft, unless it is to be published."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year", type=int, help="of delivery")
        parser.add_argument("--output", type=Path, help="by default monitoring-YEAR.pdf")
        parser.add_argument("--recommendations", default="", help="how to deal with inefficiencies (SAP 7(2))")
        parser.add_argument("--publish", action="store_true", help="number it, and show it under /public/reports/")

    def handle(
        self, *args: Any, year: int, output: Path | None, recommendations: str, publish: bool, **options: Any
    ) -> None:
        output, today = output or Path(f"monitoring-{year}.pdf"), timezone.localdate()
        if output.is_dir() or not output.parent.is_dir():  # found now, because publishing cannot be undone
            raise Refusal(f"{output} cannot be written.", "Name a file in a folder that exists with --output.")
        if publish:
            document = services.publish(year, today, recommendations)
            output.write_bytes(file_of(document, "pdf"))
            self.stdout.write(f"{document} is public; a copy is in {output}.")
        else:
            output.write_bytes(services.preview(year, today, recommendations))
            self.stdout.write(f"The draft is in {output}.")
