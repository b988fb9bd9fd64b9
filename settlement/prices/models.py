"""Prices and income of the markets that follow the long-term auctions."""

from django.db import models

from sap.database.fields import CentsField
from sap.files.models import PeriodFact
from sap.registry.models import Border, Directed, Zone
from settlement.prices.rules import PRICE_PLACES


class Quoted(PeriodFact):
    price = models.DecimalField(
        max_digits=13, decimal_places=PRICE_PLACES, null=True, help_text="EUR/MWh; empty where none was calculated."
    )

    class Meta(PeriodFact.Meta):
        abstract = True


class Price(Quoted):
    zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", db_index=False)

    class Meta(PeriodFact.Meta):
        verbose_name = "day-ahead price"

    def __str__(self) -> str:
        return f"{self.zone_id} {self.start}"


class DailyPrice(Quoted, Directed):
    def __str__(self) -> str:
        return f"{self.direction} {self.start}"


class ShortTermIncome(PeriodFact):
    border = models.ForeignKey(Border, models.PROTECT, related_name="+", db_index=False)
    day_ahead = CentsField()
    intraday = CentsField()

    class Meta(PeriodFact.Meta):
        verbose_name_plural = "short-term income"

    def __str__(self) -> str:
        return f"{self.border_id} {self.start}"
