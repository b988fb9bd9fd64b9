from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from clearing.balancing.services.allocating import validate_day
from sap.commands import SapCommand, iso_date
from sap.core.money import grouped


class Command(SapCommand):
    help = "Reruns allocated balancing days on the actual day-ahead bids, and records both forecast errors."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("dates", nargs="+", type=iso_date, metavar="date", help="A delivery day.")

    def handle(self, *args: Any, **options: Any) -> None:
        for day in options["dates"]:
            found = validate_day(day, timezone.now())
            self.stdout.write(
                f"{day}: forecast error one {grouped(found.error_one)} EUR, two {grouped(found.error_two)} EUR; "
                f"welfare gained {grouped(found.welfare_gain)} EUR."
            )
