"""A party's own figures for a month. They move no money."""

from django.conf import settings
from django.db import models

from sap.registry.models import Participant, Party, Tso


class ShadowSettlement(models.Model):
    class Basis(models.TextChoices):
        DELIVERY = "delivery", "Delivery month: all that was issued for it, with corrections"
        BILLING = "billing", "Billing month: the documents issued in it"

    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="+")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="TSO")
    month = models.DateField()
    basis = models.CharField(max_length=8, choices=Basis)
    file = models.TextField()
    uploaded_at = models.DateTimeField()
    uploaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    columns = models.JSONField(help_text="Those of the file, which set the detail of the comparison.")
    figures = models.JSONField(help_text="Rows of rules.Own.")
    left_out = models.PositiveIntegerField("rows of other months", default=0)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Shadow settlement of {self.basis} month {self.month:%B %Y}"

    @property
    def party(self) -> Party:
        party = self.participant or self.tso
        assert party
        return party
