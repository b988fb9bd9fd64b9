"""Disputes of an invoice (HAR 66)."""

from django.db import models

from sap.database.fields import CentsField
from sap.documents.models import Document
from sap.registry.models import Participant
from settlement.payments.models import letter_field, user_field


class Dispute(models.Model):
    class Status(models.TextChoices):
        OPEN = "open"
        UPHELD = "upheld"
        REJECTED = "rejected"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="disputes")
    invoice = models.ForeignKey(Document, models.PROTECT, related_name="disputes")
    amount = CentsField("amount in dispute", help_text="With VAT.")
    nature = models.TextField()
    raised = models.DateField()
    raised_by = user_field()
    resolve_by = models.DateField(help_text="After it, the dispute resolution of HAR 70 applies.")
    status = models.CharField(max_length=8, choices=Status, default=Status.OPEN.value)
    decided = models.DateField(null=True, blank=True)
    decided_by = user_field()
    reason = models.TextField("reasons", blank=True)
    difference = CentsField(default=0, help_text="With VAT; positive when the participant owes it.")
    settled_by = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")
    letter = letter_field()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["invoice"], condition=models.Q(status="open"), name="one_open_dispute")
        ]

    def __str__(self) -> str:
        return f"Dispute {self.pk} of {self.invoice_id}"
