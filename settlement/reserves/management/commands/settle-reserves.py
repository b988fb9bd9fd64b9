from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from typing import Any

from django.utils import timezone

from sap.commands import SapCommand, iso_date, within_the_years
from sap.core.market_time import market_day, month_label, parse_month
from sap.core.money import grouped
from settlement.reserves.services.statements import propose, settle_month


def iso_month(text: str) -> date:
    try:
        return within_the_years(parse_month(text))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a month. Write it as 2025-03.") from None


class Command(SapCommand):
    help = "Settles a month of balancing capacity among the TSOs. Running again issues only what has changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("month", type=iso_month, help="The delivery month.")
        parser.add_argument("--date", type=iso_date, help="The statements' date; today if left out.")
        parser.add_argument("--dry-run", action="store_true", help="Only show what would be issued.")

    def handle(self, *args: Any, **options: Any) -> None:
        month, today = options["month"], options["date"] or market_day(timezone.now())
        if options["dry_run"]:
            totals = [("draft", str(draft.party), draft.total) for draft in propose(month, today).drafts]
        else:
            totals = [(each.number, str(each.tso), each.total) for each in settle_month(month, today, notify=True)]
        for number, tso, total in totals:
            self.stdout.write(f"{number}: {tso} {'pays' if total >= 0 else 'receives'} {grouped(abs(total))} EUR.")
        if not totals:
            self.stdout.write(f"Nothing is left to settle for {month_label(month)}.")
