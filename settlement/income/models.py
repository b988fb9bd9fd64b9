"""What each TSO has earned in total to date, and the statements that have carried it."""

from django.db import models

from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.registry.models import Border, Tso


class Shared(models.Model):
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="%(class)ss", verbose_name="TSO")
    border = models.ForeignKey(Border, models.PROTECT, related_name="+")
    delivery_month = models.DateField(db_index=True)
    income = CentsField()
    returns = CentsField()
    remuneration = CentsField()
    compensation = CentsField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.tso_id} {self.border_id} {self.delivery_month:%Y-%m}"


class TsoFigure(Shared):
    """The total to date. A statement carries it less the earlier lines."""

    unstated = models.BooleanField(default=True, db_index=True, help_text="It has changed since the last statement.")
    workings = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["delivery_month", "border", "tso"], name="one_tso_figure")]


class StatementLine(Shared, AppendOnly):
    """A line of a statement's content, for queries."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="statement_lines")
    position = models.PositiveIntegerField(help_text="From 1, in the document's `lines`.")
    billing_month = models.DateField(db_index=True)
    net = CentsField()
