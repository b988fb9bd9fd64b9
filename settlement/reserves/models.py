"""Curtailments of reserved capacity with their costs, and where each month's settlement stands."""

from django.db import models

from sap.core.market_time import month_label
from sap.database.fields import CODE_LENGTH, CentsField, percent_field
from sap.files.models import Fact
from sap.registry.models import Directed, Tso


class ReserveCurtailment(Fact, Directed):
    class Reason(models.TextChoices):
        FORCE_MAJEURE = "force_majeure"
        EMERGENCY = "emergency"

    code = models.CharField("curtailment", max_length=CODE_LENGTH, primary_key=True)
    start = models.DateTimeField()
    end = models.DateTimeField()
    remaining_percent = percent_field(verbose_name="remaining %")
    reason = models.CharField(max_length=13, choices=Reason)
    requested_by = models.ForeignKey(Tso, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return self.code


class FirmnessCost(Fact):
    curtailment = models.ForeignKey(ReserveCurtailment, models.PROTECT, related_name="costs")
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="incurred by")
    amount = CentsField()
    shared_regionally = CentsField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["curtailment", "tso"], name="one_firmness_cost_a_tso")]

    def __str__(self) -> str:
        return f"{self.tso_id} after {self.curtailment_id}"


class ReserveMonth(models.Model):
    """The comparison of HCZCAM 24(2) as it was last settled, or what has kept the month from being settled."""

    month = models.DateField(primary_key=True)
    settled_on = models.DateField(null=True, blank=True)
    income = CentsField("income from reserves", default=0)
    day_ahead = CentsField("day-ahead income forgone", default=0)
    deficit = CentsField(default=0)
    obstacle = models.TextField(blank=True)

    class Meta:
        verbose_name = "monthly settlement"
        ordering = ["-month"]

    def __str__(self) -> str:
        return month_label(self.month)
