"""Billing runs on their way from draft to issue."""

from django.conf import settings
from django.db import models

from sap.database.fields import CentsField
from sap.documents.models import Document
from sap.registry.models import Border, Participant, Tso

USER = settings.AUTH_USER_MODEL  # where such a field is empty, the system acted


class BillingRun(models.Model):
    """A billing month, or a correction that cannot wait for the next (HAR 65(14))."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Waiting for approval"
        ISSUED = "issued"

    month = models.DateField("billing month")
    correction = models.PositiveIntegerField(default=0, help_text="0 for the month's own run.")
    status = models.CharField(max_length=9, choices=Status, default=Status.DRAFT.value)
    digest = models.CharField(max_length=64, blank=True, help_text="Of the drafts that were reviewed.")
    drafted_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")
    drafted_at = models.DateTimeField(null=True, blank=True)
    submitted_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")
    approved_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")
    approved_at = models.DateTimeField(null=True, blank=True)
    issued = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-month", "-correction"]
        constraints = [models.UniqueConstraint(fields=["month", "correction"], name="one_run")]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}" + (f" correction {self.correction}" if self.correction else "")

    @property
    def documents(self) -> models.QuerySet[Document]:
        keys = models.Q()
        for kind in ("invoice", "self-billing", "statement"):
            keys |= models.Q(key__startswith=f"{kind} {self.key} ")
        return Document.objects.filter(keys, period=self.month)

    @property
    def key(self) -> str:
        return f"{self.month:%Y-%m}.{self.correction}"


class DraftDocument(models.Model):
    run = models.ForeignKey(BillingRun, models.CASCADE, related_name="drafts")
    kind = models.CharField(max_length=40)
    participant = models.ForeignKey(Participant, models.CASCADE, null=True, blank=True, related_name="+")
    tso = models.ForeignKey(Tso, models.CASCADE, null=True, blank=True, related_name="+", verbose_name="TSO")
    issued = models.DateField()
    due = models.DateField(null=True, blank=True)
    total = CentsField()
    content = models.JSONField()

    def __str__(self) -> str:
        return f"Draft {self.kind} {self.participant_id or self.tso_id}"

    def as_document(self) -> Document:
        """Without a number, for the renderers."""
        names = ("kind", "participant_id", "tso_id", "issued", "due", "total", "content")
        return Document(number="", period=self.run.month, **{name: getattr(self, name) for name in names})


class HeldBorder(models.Model):
    """A border whose inputs are late is left out of this billing month; the next one carries it."""

    month = models.DateField("billing month")
    border = models.ForeignKey(Border, models.PROTECT, related_name="+")
    reason = models.TextField()
    held_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "border"], name="one_hold")]

    def __str__(self) -> str:
        return f"{self.border_id} in {self.month:%Y-%m}"
