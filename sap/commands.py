"""The base of the product's own commands."""

from argparse import ArgumentTypeError
from datetime import date

from django.core.management.base import BaseCommand

from sap.core.market_time import GIVE_A_YEAR, YEARS


class SapCommand(BaseCommand):
    # The checks import the whole web application, which would cost every command about a second.
    requires_system_checks: list[str] = []


def within_the_years(day: date) -> date:
    if day.year not in YEARS:
        raise ArgumentTypeError(f"It lies in the year {day.year}. {GIVE_A_YEAR}")
    return day


def iso_date(text: str) -> date:
    try:
        return within_the_years(date.fromisoformat(text))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a date. Write it as 2025-02-28.") from None
