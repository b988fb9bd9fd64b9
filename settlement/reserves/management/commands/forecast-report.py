from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from sap.commands import SapCommand, iso_date
from sap.core.market_time import market_day
from settlement.reserves.rules.report import report_period
from settlement.reserves.services.reports import publish_report


class Command(SapCommand):
    help = "Publishes the report on the efficiency of the day-ahead forecasts behind balancing capacity."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("period", help="A quarter such as 2025-Q1, or a year.")
        parser.add_argument("--date", type=iso_date, help="The report's date; today if left out.")

    def handle(self, *args: Any, **options: Any) -> None:
        report = publish_report(report_period(options["period"]), options["date"] or market_day(timezone.now()))
        self.stdout.write(
            f"{report} is published under /public/balancing-reports/. `sap export` writes it to reports/."
        )
