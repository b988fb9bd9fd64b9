"""Model fields that several apps share."""

from typing import TYPE_CHECKING, Any

from django.db import models

from sap.core.money import Cents, euros

if TYPE_CHECKING:
    from djmoney.money import Money

CODE_LENGTH = 64


class CentsField(models.BigIntegerField):
    """Euros as whole cents, because SQLite sums decimals as floats. Shown through `as_money`."""


def as_money(cents: Cents) -> "Money":
    from djmoney.money import Money

    return Money(euros(cents), "EUR")


def percent_field(**options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=7, decimal_places=4, **options)
