"""Euros as whole cents, computed exactly and rounded once."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

Cents = int
Exact = int | Fraction | Decimal
Code = TypeVar("Code", bound=str)


def round_ratio(numerator: int, denominator: int) -> int:
    """The nearest whole number, half away from zero. The denominator is positive."""
    whole = (2 * abs(numerator) + denominator) // (2 * denominator)
    return whole if numerator >= 0 else -whole


def round_cents(cents: Exact) -> Cents:
    return round_ratio(*cents.as_integer_ratio())


def percent(value: Exact | str) -> Fraction:
    return Fraction(value) / 100


def to_cents(amount: Decimal | str) -> Cents:
    """Euros with at most two decimals, as cents."""
    cents = Fraction(amount) * 100
    if cents.denominator != 1:
        raise ValueError(f"{amount} is not a whole number of cents")
    return cents.numerator


def euros(cents: Cents) -> Decimal:
    return Decimal(cents).scaleb(-2)


def plain(cents: Cents) -> str:
    """For files and the API: -1234.50."""
    return f"{'-' if cents < 0 else ''}{abs(cents) // 100}.{abs(cents) % 100:02d}"


def grouped(cents: Cents) -> str:
    """For people: -1,234.50."""
    return f"{euros(cents):,.2f}"


def split(amount: Cents, weights: Mapping[Code, Exact]) -> dict[Code, Cents]:
    """Parts that add up to the whole: leftover cents go to the largest remainders, then to the first code."""
    exact = {code: Fraction(weight) for code, weight in weights.items()}
    total = sum(exact.values())
    if any(weight < 0 for weight in exact.values()) or (amount and not total):
        raise ValueError("An amount can be split only by weights that are not negative and not all zero.")
    if not amount:
        return dict.fromkeys(exact, 0)
    shares = {code: divmod(abs(amount) * weight, total) for code, weight in exact.items()}
    leftover = abs(amount) - sum(whole for whole, _ in shares.values())
    favoured = set(sorted(shares, key=lambda code: (-shares[code][1], code))[:leftover])
    sign = 1 if amount > 0 else -1
    return {code: sign * (whole + (code in favoured)) for code, (whole, _) in shares.items()}
