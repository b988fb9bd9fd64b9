"""What the TSOs and the forecaster send."""

from decimal import Decimal
from typing import Any

from django.db import models

from clearing.balancing.rules.market import DAY_AHEAD_MAXIMUM, DOWN, PRODUCTS, UP, Market, Terms
from sap.core.market_time import stamp
from sap.database.fields import CODE_LENGTH, CentsField, percent_field
from sap.files.models import Fact, PeriodFact
from sap.registry.models import Directed, Tso, Zone


def mw_field(name: str = "MW", **options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(name, max_digits=10, decimal_places=3, **options)


class OfReserve(models.Model):
    product = models.CharField(max_length=4, choices=[(product, product) for product in PRODUCTS])
    activation = models.CharField(max_length=4, choices=[(UP, UP), (DOWN, DOWN)])

    class Meta:
        abstract = True


class OfMarket(OfReserve):
    zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        abstract = True

    @property
    def market(self) -> Market:
        return Market(self.zone_id, self.product, self.activation)

    def __str__(self) -> str:
        return str(self.market)


# In the order of Market's fields, for values_list and insert_rows.
MARKET = ("zone_id", "product", "activation")


class BalancingTerms(Fact):
    class Process(models.TextChoices):
        MARKET_BASED = "market_based", "Market-based"
        CO_OPTIMISED = "co_optimised", "Co-optimised"

    valid_from = models.DateField(unique=True)
    process = models.CharField(max_length=12, choices=Process, default=Process.MARKET_BASED.value)
    maximum_price = CentsField(default=DAY_AHEAD_MAXIMUM)
    separate_activations = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "balancing terms"

    def __str__(self) -> str:
        return f"{self.get_process_display()} from {self.valid_from}"

    @property
    def terms(self) -> Terms:
        return Terms(self.process == self.Process.CO_OPTIMISED, self.maximum_price, self.separate_activations)


class DayAheadCapacity(PeriodFact, Directed):
    mw = mw_field()
    limit_percent = percent_field(verbose_name="limit %", null=True, blank=True)

    class Meta(PeriodFact.Meta):
        verbose_name = "day-ahead capacity"
        verbose_name_plural = "day-ahead capacities"

    def __str__(self) -> str:
        return f"{self.direction} from {stamp(self.start)}"


class DayAheadCnec(PeriodFact):
    name = models.CharField("CNEC", max_length=200)
    ram = mw_field("RAM")
    limit_percent = percent_field(verbose_name="limit %", null=True, blank=True)
    ptdfs = models.JSONField("PTDFs", default=dict)

    class Meta(PeriodFact.Meta):
        verbose_name = "day-ahead CNEC"

    def __str__(self) -> str:
        return f"{self.name} from {stamp(self.start)}"


class EnergyBid(PeriodFact):
    class Basis(models.TextChoices):
        FORECAST = "forecast"
        ACTUAL = "actual"

    class Side(models.TextChoices):
        BUY = "buy"
        SELL = "sell"

    zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", db_index=False)
    basis = models.CharField(max_length=8, choices=Basis)
    side = models.CharField(max_length=4, choices=Side)
    price = CentsField()
    mw = mw_field()

    def __str__(self) -> str:
        return f"{self.zone_id} from {stamp(self.start)}"


class ReserveDemand(PeriodFact, OfMarket):
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="TSO", db_index=False)
    mw = mw_field()
    substitutable = models.BooleanField(default=False)

    class Meta(PeriodFact.Meta):
        verbose_name_plural = "reserve demand"


class ReserveBid(Fact, OfMarket):
    code = models.CharField("bid", max_length=CODE_LENGTH, unique=True)
    start = models.DateTimeField(db_index=True)
    end = models.DateTimeField()
    price = CentsField()
    mw = mw_field()
    indivisible = models.BooleanField(default=False)
    link = models.CharField(max_length=CODE_LENGTH, blank=True)

    def __str__(self) -> str:
        return self.code


class SharingAgreement(PeriodFact, Directed, OfReserve):
    """`from_zone` provides the reserves, whichever way they are activated."""

    mw = mw_field()

    def __str__(self) -> str:
        return f"{self.product} {self.activation} of {self.from_zone_id} for {self.to_zone_id}"


class ProcurementLimit(PeriodFact, OfMarket):
    least_mw = mw_field("least MW", default=Decimal(0))
    greatest_mw = mw_field("greatest MW", null=True, blank=True)


class ReserveUse(PeriodFact, Directed, OfReserve):
    used_mw = mw_field("used MW")

    class Meta(PeriodFact.Meta):
        verbose_name_plural = "reserve use"

    def __str__(self) -> str:
        return f"{self.direction} from {stamp(self.start)}"
