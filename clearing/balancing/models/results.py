"""What a day's allocation produced (HCZCAM 5(2)). A day that is allocated again is replaced whole.

Power is stored in whole kW, so that SQL sums it exactly.
"""

from decimal import Decimal

from django.db import models

from clearing.balancing.models.inputs import BalancingTerms, OfMarket, OfReserve
from clearing.balancing.rules.allocation import FALLBACK, LIMIT_RAISED, NOT_PROVEN
from clearing.balancing.rules.market import Route
from clearing.balancing.rules.outcome import percent_of
from sap.core.market_time import quarter_of, stamp
from sap.core.money import Cents
from sap.database.fields import CODE_LENGTH, CentsField, percent_field
from sap.registry.models import Directed


class BalancingDay(models.Model):
    day = models.DateField(primary_key=True)
    version = models.PositiveIntegerField(help_text="Counts the times that corrected inputs changed the day.")
    decided_at = models.DateTimeField()
    process = models.CharField(max_length=12, choices=BalancingTerms.Process)
    separate_activations = models.BooleanField()
    reserve_inputs = models.CharField(max_length=64, help_text="The digest of all inputs but the energy bids.")
    energy_inputs = models.CharField(max_length=64, help_text="The digest of the energy bids.")
    demands = models.JSONField(help_text="TSO, zone, product, activation, and the demand in kW times quarter-hours.")
    reserve_surplus = CentsField()
    reserve_gain = CentsField(help_text="Surplus from reserves, less that with no capacity for them.")
    energy_gain = CentsField(help_text="The same for the day-ahead market, on the bids that the allocation used.")

    class Meta:
        verbose_name = "allocated day"
        ordering = ["-day"]

    def __str__(self) -> str:
        return str(self.day)

    @property
    def welfare_gain(self) -> Cents:
        return self.reserve_gain + self.energy_gain


class PeriodResult(models.Model):
    day = models.ForeignKey(BalancingDay, models.CASCADE, related_name="+")
    start = models.DateTimeField()
    end = models.DateTimeField()

    class Meta:
        abstract = True

    @property
    def quarters(self) -> int:
        return quarter_of(self.end) - quarter_of(self.start)


class ReservedCapacity(PeriodResult, Directed, OfReserve):
    """The direction is that of the capacity: downward reserve is provided against it."""

    exchanged_kw = models.BigIntegerField()
    shared_kw = models.BigIntegerField()
    price = CentsField(help_text="Per MW and hour.")
    provider_price = CentsField(help_text="The clearing price in the zone that provides the reserve.")

    class Meta:
        verbose_name_plural = "reserved capacity"

    def __str__(self) -> str:
        return f"{self.direction} from {stamp(self.start)}"

    @property
    def kw(self) -> int:
        return self.exchanged_kw + self.shared_kw

    @property
    def route(self) -> Route:
        return Route(self.direction, self.product, self.activation)


class ZoneResult(PeriodResult, OfMarket):
    demand_kw = models.BigIntegerField()
    procured_kw = models.BigIntegerField()
    substituted_kw = models.BigIntegerField()
    shortfall_kw = models.BigIntegerField()
    price = CentsField(help_text="Per MW and hour.")
    cost = CentsField()
    unaided_cost = CentsField("cost without cross-zonal capacity")


class CapacitySplit(PeriodResult):
    """How a border direction or CNEC was divided between reserves and energy."""

    element = models.CharField(max_length=200)
    capacity_kw = models.BigIntegerField()
    limit_percent = percent_field(verbose_name="limit %")
    withheld_kw = models.BigIntegerField()
    raised_kw = models.BigIntegerField(help_text="The part of it above the limit.")
    energy_value = CentsField(help_text="Of one more MW for an hour, to the day-ahead market.")

    def __str__(self) -> str:
        return f"{self.element} from {stamp(self.start)}"

    @property
    def energy_kw(self) -> int:
        return self.capacity_kw - self.withheld_kw

    @property
    def percent(self) -> Decimal:
        return percent_of(self.withheld_kw, self.capacity_kw)


class AcceptedBid(PeriodResult, OfMarket):
    code = models.CharField("bid", max_length=CODE_LENGTH)
    price = CentsField()
    offered_kw = models.BigIntegerField()
    accepted_kw = models.BigIntegerField()


class AllocationNotice(PeriodResult):
    KINDS = [(LIMIT_RAISED, "Limit raised"), (FALLBACK, "Fallback"), (NOT_PROVEN, "Search cut short")]

    kind = models.CharField(max_length=12, choices=KINDS)
    text = models.TextField()

    class Meta:
        ordering = ["start", "pk"]

    def __str__(self) -> str:
        return self.text


class ForecastValidation(models.Model):
    day = models.OneToOneField(BalancingDay, models.CASCADE, primary_key=True, related_name="validation")
    validated_at = models.DateTimeField()
    error_one = CentsField("forecast error one")
    error_two = CentsField("forecast error two")
    over_kw_quarters = models.BigIntegerField()
    energy_change = CentsField("change of day-ahead surplus")
    reserve_change = CentsField("change of surplus from reserves")
    cost_of_raises = CentsField("day-ahead surplus lost to raised limits")
    potential = CentsField("further gain at the highest limit")
    deviations = models.JSONField(help_text="Each period and element where the best allocation differs.")

    class Meta:
        ordering = ["-day_id"]

    def __str__(self) -> str:
        return str(self.day_id)

    @property
    def welfare_gain(self) -> Cents:
        return self.energy_change + self.reserve_change
