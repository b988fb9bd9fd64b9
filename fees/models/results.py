"""Reports and invoice lines. Their figures live in documents, which the hash chain seals."""

from datetime import date
from functools import cached_property

from django.conf import settings
from django.db import models

from fees.models.inputs import NAME_LENGTH, CostPool, FeeYear
from fees.rules.basis import Basis
from fees.rules.calculation import Calculation, calculate
from sap.core.market_time import market_day
from sap.core.money import Cents
from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.registry.models import Tso


class Act(AppendOnly):
    """Something done, by a person or (without one) from the command line."""

    at = models.DateTimeField()
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        abstract = True

    @property
    def day(self) -> date:
        return market_day(self.at)

    @property
    def actor(self) -> str:
        return (self.by.get_full_name() or self.by.get_username()) if self.by else "the system"


class Report(Act):
    """One version of a year's fee application report (SAP 65)."""

    class Kind(models.TextChoices):
        YEARLY = "yearly", "Yearly report"
        UPDATE = "update", "Extraordinary update"
        RECONCILIATION = "reconciliation", "Reconciliation"

    year = models.ForeignKey(FeeYear, models.PROTECT, related_name="reports")
    version = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=14, choices=Kind)
    effective = models.DateField("applies from")
    justification = models.TextField(blank=True)
    amends = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", help_text="The report in force when drafted."
    )
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        verbose_name = "fee report"
        ordering = ["-year_id", "-version"]
        constraints = [models.UniqueConstraint(fields=["year", "version"], name="one_report_a_version")]

    def __str__(self) -> str:
        return f"Fee report {self.label}"

    @property
    def label(self) -> str:
        return f"{self.year_id}, version {self.version}"

    @cached_property
    def basis(self) -> Basis:
        return Basis.from_json(self.document.content["basis"])

    @cached_property
    def calculation(self) -> Calculation:
        return calculate(self.basis)

    @property
    def fees(self) -> dict[str, dict[str, Cents]]:
        """By TSO and task, as they were when drafted."""
        return self.document.content["fees"]

    @property
    def final_document(self) -> Document:
        """Once approved, the one with the council's record."""
        return self.approval.document if hasattr(self, "approval") else self.document

    @property
    def total(self) -> Cents:
        return sum(sum(tasks.values()) for tasks in self.fees.values())


class PoolSharing(Act):
    """A split of all that a pool has cost so far. The newest one counts."""

    pool = models.ForeignKey(CostPool, models.PROTECT, related_name="sharings")
    version = models.PositiveSmallIntegerField()
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        verbose_name = "cost pool report"
        ordering = ["pool_id", "-version"]
        constraints = [models.UniqueConstraint(fields=["pool", "version"], name="one_sharing_a_version")]

    def __str__(self) -> str:
        return f"Cost pool {self.pool_id}, version {self.version}"

    @property
    def shares(self) -> dict[str, Cents]:
        return self.document.content["shares"]


class FeeLine(AppendOnly):
    """A line of an invoice to a TSO, before VAT: for a task of a year, or (without a year) for a cost pool."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="fee_lines")
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="TSO")
    year = models.ForeignKey(FeeYear, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.CharField("task or pool", max_length=NAME_LENGTH)
    amount = CentsField()

    def __str__(self) -> str:
        return f"{self.document_id} {self.name}"
