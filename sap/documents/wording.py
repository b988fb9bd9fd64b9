"""Amounts, quantities and dates as documents write them."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from sap.core.money import Cents, Exact, grouped, round_cents

MINUS = "−"


def amount(cents: Cents) -> str:
    """−1,234.50."""
    return grouped(cents).replace("-", MINUS)


def figure(value: Exact | str, most: int = 4, least: int = 0) -> str:
    """1,234.5, with between `least` and `most` decimals. A string may be a decimal or a fraction such as 1/3."""
    whole, _, decimals = f"{Decimal(round_cents(Fraction(value) * 10**most)).scaleb(-most):,f}".partition(".")
    decimals = decimals.rstrip("0").ljust(least, "0")
    return f"{whole}.{decimals}".rstrip(".").replace("-", MINUS)


def long_day(day: date | str) -> str:
    """5 March 2025."""
    day = date.fromisoformat(day) if isinstance(day, str) else day
    return f"{day.day} {day:%B %Y}"


def long_month(month: date | str) -> str:
    """March 2025, from a date, 2025-03 or 2025-03-01."""
    return f"{date.fromisoformat(f'{str(month)[:7]}-01'):%B %Y}"


def short_month(month: date | str) -> str:
    """Mar 2025."""
    name, year = long_month(month).split()
    return f"{name[:3]} {year}"


def in_fours(code: str) -> str:
    """An IBAN or a creditor reference as it is printed."""
    return " ".join(code[start : start + 4] for start in range(0, len(code), 4))
