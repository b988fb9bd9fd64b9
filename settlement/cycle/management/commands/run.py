from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from sap.commands import SapCommand, iso_date
from sap.core.market_time import ONE_DAY
from sap.documents.models import Document
from sap.documents.progress import store_missing_with_bar
from settlement.cycle.services.running import run_until


class Command(SapCommand):
    help = "Carries the market forward to the end of a day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--until", type=iso_date, required=True, metavar="DATE")
        parser.add_argument("--approve", action="store_true", help="Approve as the system, to replay history.")
        parser.add_argument("--no-pdf", action="store_true", help="Render a PDF only when it is first asked for.")

    def handle(self, *args: Any, **options: Any) -> None:
        before = Document.objects.count()
        outcome = run_until(options["until"], timezone.now(), approve=options["approve"])
        self.stdout.write(f"Issued {Document.objects.count() - before} documents.")
        if not options["no_pdf"]:
            store_missing_with_bar()
        if outcome.waiting_for:
            self.stdout.write(f"Stopped on {outcome.next_day}, waiting for {outcome.waiting_for}.")
            if not options["approve"]:
                self.stdout.write("Decide it in the admin (sap serve), or run again with --approve.")
        elif outcome.next_day:
            self.stdout.write(f"The market has been run to the end of {outcome.next_day - ONE_DAY}.")
        else:
            self.stdout.write("Nothing has happened in this market by then. Load its auctions and collateral first.")
