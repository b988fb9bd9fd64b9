from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from clearing.balancing.models import AllocationNotice, ReservedCapacity
from clearing.balancing.services.allocating import allocate_day
from sap.commands import SapCommand, iso_date
from sap.core.money import grouped


class Command(SapCommand):
    help = "Allocates a day's cross-zonal capacity to balancing reserves."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("date", type=iso_date, help="The delivery day.")

    def handle(self, *args: Any, **options: Any) -> None:
        day, is_new = allocate_day(options["date"], timezone.now())
        if not is_new:
            self.stdout.write(f"{day} is already allocated, and its inputs have not changed.")
        elif day.version > 1:
            self.stdout.write(f"The inputs of {day} have changed: version {day.version} replaces its allocation.")
        count = ReservedCapacity.objects.filter(day=day).count()
        self.stdout.write(
            f"{day}, {day.get_process_display().lower()}: {count:,} reservations of capacity add "
            f"{grouped(day.welfare_gain)} EUR of surplus. `sap export` writes them to reserved_capacity.csv."
        )
        for notice in AllocationNotice.objects.filter(day=day):
            self.stdout.write(f"Notice: {notice}")
