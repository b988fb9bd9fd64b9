"""The budget, the council's weights and the cost pools, as the operator gives them."""

from django.db import models

from sap.database.fields import CentsField, percent_field
from sap.files.models import Fact
from sap.registry.models import Border, Tso

NAME_LENGTH = 200


class FeeYear(Fact):
    year = models.PositiveSmallIntegerField(primary_key=True)
    margin_percent = percent_field(verbose_name="margin %")
    invoiced_elsewhere = models.BooleanField(default=False)

    class Meta:
        ordering = ["-year"]
        verbose_name = "budget year"

    def __str__(self) -> str:
        return str(self.year)


class OfYear(Fact):
    year = models.ForeignKey(FeeYear, models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class FeeTask(OfYear):
    task = models.CharField(max_length=NAME_LENGTH)
    sap_task = models.BooleanField("SAP task")
    border_key_percent = percent_field(verbose_name="border key %", null=True, blank=True)

    class Meta:
        verbose_name = "task"
        constraints = [models.UniqueConstraint(fields=["year", "task"], name="one_fee_task_a_name")]

    def __str__(self) -> str:
        return f"{self.task} {self.year_id}"


class CostItem(OfYear):
    item = models.CharField(max_length=NAME_LENGTH)
    amount = CentsField()
    task = models.CharField(max_length=NAME_LENGTH, blank=True)
    driver = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["year", "item"], name="one_%(class)s_an_item")]

    def __str__(self) -> str:
        return f"{self.item} {self.year_id}"


class BudgetedCost(CostItem):
    pass


class RealisedCost(CostItem):
    """It goes where the budgeted item of its name went, unless it has a task or a driver of its own."""


class DriverUnits(OfYear):
    driver = models.CharField(max_length=NAME_LENGTH)
    task = models.CharField(max_length=NAME_LENGTH)
    units = models.DecimalField(max_digits=15, decimal_places=4)

    class Meta:
        verbose_name = verbose_name_plural = "driver units"
        constraints = [models.UniqueConstraint(fields=["year", "driver", "task"], name="one_count_of_units")]

    def __str__(self) -> str:
        return f"{self.driver} for {self.task} {self.year_id}"


class TaskBorder(OfYear):
    task = models.CharField(max_length=NAME_LENGTH)
    border = models.ForeignKey(Border, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["year", "task", "border"], name="one_use_of_a_border")]

    def __str__(self) -> str:
        return f"{self.task} on {self.border_id} {self.year_id}"


class Population(Fact):
    country = models.CharField(max_length=2, unique=True)
    population = models.PositiveBigIntegerField()
    member_state = models.BooleanField(default=True)

    def __str__(self) -> str:
        return self.country


class VotingShare(Fact):
    tso = models.OneToOneField(Tso, models.PROTECT, related_name="+", verbose_name="TSO")
    share = models.CharField(max_length=40, help_text="An exact fraction of its state's vote.")

    def __str__(self) -> str:
        return self.tso_id


class CostPool(Fact):
    name = models.CharField(max_length=NAME_LENGTH, primary_key=True)
    amount = CentsField()

    def __str__(self) -> str:
        return self.name


class PoolMember(Fact):
    pool = models.ForeignKey(CostPool, models.PROTECT, related_name="members")
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="TSO")
    consumption_gwh = models.DecimalField("consumption (GWh)", max_digits=15, decimal_places=6)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["pool", "tso"], name="one_membership_a_pool")]

    def __str__(self) -> str:
        return f"{self.tso_id} in {self.pool_id}"
