"""Cash deposits and bank guarantees, and the calls on them."""

from django.db import models

from sap.database.fields import CODE_LENGTH, CentsField
from sap.database.guards import AppendOnly
from sap.registry.models import Coded, Participant
from settlement.payments.models import OpenItem


class Collateral(Coded):
    class Form(models.TextChoices):
        CASH = "cash"
        GUARANTEE = "guarantee"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="collateral")
    form = models.CharField(max_length=9, choices=Form)
    amount = CentsField()
    received = models.DateField()
    valid_until = models.DateField(null=True, blank=True)
    bank = models.CharField(max_length=200, blank=True)
    bank_country = models.CharField(max_length=2, blank=True)
    rating = models.CharField(max_length=10, blank=True)
    booked = models.BooleanField(default=False, db_index=True)
    drawn = CentsField(default=0)

    class Meta(Coded.Meta):
        verbose_name_plural = "collateral"


class Call(AppendOnly):
    """What one source of collateral gave for one invoice (HAR 26)."""

    CASH = "cash"

    date = models.DateField()
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="calls")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="calls")
    collateral = models.CharField(max_length=CODE_LENGTH, help_text="`cash`, or the guarantee's code.")
    amount = CentsField()

    def __str__(self) -> str:
        return f"{self.collateral} for {self.item_id}"
