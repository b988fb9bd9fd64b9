"""The base of the product's own commands."""

from argparse import ArgumentTypeError
from datetime import date

from django.core.management.base import BaseCommand

from sap.files.column_types import FIRST_YEAR, LAST_YEAR


class SapCommand(BaseCommand):
    # The checks import the whole web application, which would cost every command about a second.
    requires_system_checks: list[str] = []


def within_the_years(day: date) -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise ArgumentTypeError(f"It lies in the year {day.year}. Give a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return day


def iso_date(text: str) -> date:
    try:
        return within_the_years(date.fromisoformat(text))
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a date. Write it as 2025-02-28.") from None
