"""The base of the product's own commands."""

from argparse import ArgumentTypeError
from datetime import date

from django.core.management.base import BaseCommand


class SapCommand(BaseCommand):
    # The checks import the whole web application, which would cost every command about a second.
    requires_system_checks: list[str] = []


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"'{text}' is not a date. Write it as 2025-02-28.") from None
