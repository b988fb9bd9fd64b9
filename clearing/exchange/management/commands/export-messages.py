from itertools import chain
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from clearing.auctions.models import Auction
from clearing.exchange.models import Message
from clearing.exchange.services.publishing import allocation_results, rights_files
from sap.commands import SapCommand, iso_date
from sap.core.errors import Refusal


class Command(SapCommand):
    help = "Writes IEC 62325 documents: all acknowledgements and allocation results, or just those asked for."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR")
        parser.add_argument("--auction", action="append", default=[], help="Write this auction's allocation results.")
        parser.add_argument(
            "--day", type=iso_date, action="append", default=[], help="Write this day's rights documents."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        folder, codes, days, now = options["folder"], options["auction"], options["day"], timezone.now()
        everything = not codes and not days
        auctions = Auction.objects.all() if everything else Auction.objects.filter(code__in=codes)
        if unknown := set(codes) - {auction.code for auction in auctions}:
            raise Refusal(f"There is no auction {', '.join(sorted(unknown))}.", "Check the code.")
        files = chain(
            (message.answer for message in Message.objects.defer("content").iterator()) if everything else (),
            *(allocation_results(auction, now) for auction in auctions),
            *(rights_files(day, now) for day in days),
        )
        folder.mkdir(parents=True, exist_ok=True)
        count = 0
        for file in files:
            (folder / file.name).write_bytes(file.data)
            count += 1
        self.stdout.write(f"Wrote {count} documents to {folder}")
