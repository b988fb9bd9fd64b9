from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from fees.models import Report
from fees.services.budget import copy_budget
from fees.services.drafting import draft, reconcile
from fees.services.prompts import prompts_for
from fees.services.record import record_earlier_approval
from fees.services.review import propose
from fees.services.standing import standing
from sap.commands import SapCommand, iso_date
from sap.core.errors import Refusal
from sap.core.market_time import market_day, midnight
from sap.core.money import grouped
from sap.database.locking import writing


class Command(SapCommand):
    help = "Drafts a year's fee application report. The same inputs give no new version."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("year", type=int, metavar="YEAR")
        parser.add_argument("--justification", default="", metavar="TEXT", help="Why there is a new version.")
        kind = parser.add_mutually_exclusive_group()
        kind.add_argument("--copy-last-year", action="store_true", help="Start the budget from the year before.")
        kind.add_argument("--effective", type=iso_date, metavar="DATE", help="Draft an update that applies from then.")
        kind.add_argument("--reconcile", action="store_true", help="Draft the year on its realised costs.")
        step = parser.add_mutually_exclusive_group()
        step.add_argument("--propose", action="store_true", help="Show the version to the council.")
        step.add_argument("--approved-on", type=iso_date, metavar="DATE", help="The council approved it elsewhere.")
        parser.add_argument("--minutes", default="", metavar="TEXT", help="Where that decision is recorded.")

    def handle(self, *args: Any, **options: Any) -> None:
        year, now, approved_on = options["year"], timezone.now(), options["approved_on"]
        if options["minutes"] and not approved_on:
            raise Refusal("--minutes belongs to an approval.", "Add --approved-on DATE.")
        today, at = market_day(now), midnight(approved_on) if approved_on else now
        with writing():
            if options["copy_last_year"]:
                copy_budget(year - 1, year)
            if options["reconcile"]:
                report = reconcile(year, now=at, justification=options["justification"])
            else:
                report = draft(year, now=at, effective=options["effective"], justification=options["justification"])
            if options["propose"]:
                propose(report, now=now, user=None)
            if approved_on:
                record_earlier_approval(report, at=at, today=today, minutes=options["minutes"])
        self.stdout.write(f"{report} ({report.get_kind_display().lower()}): {standing(report, today).label.lower()}.")
        self._show(report)
        for prompt in prompts_for(year, today):
            self.stdout.write(prompt.text)

    def _show(self, report: Report) -> None:
        width = max(map(len, [*report.fees, "Total"]))
        for tso, fee in (*report.calculation.fees.items(), ("Total", report.total)):
            self.stdout.write(f"  {tso:<{width}} {grouped(fee):>16}")
        self.stdout.write(report.document.content["structure"])
        self.stdout.write("`sap export DIR` writes its PDF and workbook to DIR/reports.")
