from argparse import ArgumentParser
from typing import Any

from clearing.balancing.tasks import allocate_and_tell
from sap.commands import SapCommand, iso_date


class Command(SapCommand):
    help = "Allocates a day's cross-zonal capacity to balancing reserves."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("date", type=iso_date, help="The delivery day.")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(allocate_and_tell(options["date"].isoformat()))
        self.stdout.write("`sap export` writes the result to reserved_capacity.csv.")
