from argparse import ArgumentParser
from typing import Any

from clearing.balancing.tasks import validate_and_tell
from sap.commands import SapCommand, iso_date


class Command(SapCommand):
    help = "Reruns allocated balancing days on the actual day-ahead bids, and records both forecast errors."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("dates", nargs="+", type=iso_date, metavar="date", help="A delivery day.")

    def handle(self, *args: Any, **options: Any) -> None:
        for day in options["dates"]:
            self.stdout.write(validate_and_tell(day.isoformat()))
