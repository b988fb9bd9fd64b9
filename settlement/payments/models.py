"""What is open on each document, and the money that settles it."""

from django.db import models

from sap.database.fields import CODE_LENGTH, CentsField, percent_field
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.files.models import Fact
from sap.registry.models import Coded, Participant, Tso


class OpenItem(models.Model):
    """A document with something to pay. Amounts are positive when the party owes."""

    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="item")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="items")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="items", verbose_name="TSO")
    party = models.CharField(max_length=80, help_text="As the ledger names it.")
    position = models.PositiveBigIntegerField(help_text="The document's; the lowest is the oldest.")
    due = models.DateField()
    amount = CentsField()
    open = CentsField()
    late = models.BooleanField(default=False, db_index=True, help_text="Some of it was paid after the due date.")
    incident_on = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["position"]
        indexes = [models.Index(fields=["due"], condition=models.Q(open__gt=0), name="unpaid_items")]

    def __str__(self) -> str:
        return self.document_id


class Settlement(AppendOnly):
    """Part of an item paid; it has the item's sign, and the opposite one where a payment is undone."""

    class Means(models.TextChoices):
        PAYMENT = "payment", "Bank transfer"
        ACCOUNT = "account", "Collected from the business account"
        CALL = "call", "Called from collateral"
        PAYOUT = "payout", "Paid out"

    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="settlements")
    date = models.DateField(help_text="From when it counts for interest.")
    amount = CentsField()
    means = models.CharField(max_length=10, choices=Means)
    source = models.CharField(max_length=CODE_LENGTH, blank=True, help_text="The payment or guarantee, or `cash`.")

    def __str__(self) -> str:
        return f"{self.item_id} {self.date}"


class Payment(Coded):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="payments")
    date = models.DateField()
    amount = CentsField()
    reference = models.CharField(max_length=200, blank=True)
    booked = models.BooleanField(default=False, db_index=True)


class InterestRate(Fact):
    valid_from = models.DateField(unique=True)
    percent = percent_field(help_text="The reference rate.")

    def __str__(self) -> str:
        return f"From {self.valid_from}"
