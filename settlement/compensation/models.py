"""Each border's delivery months, as they now stand."""

from django.db import models

from sap.database.fields import CentsField
from sap.registry.models import Border


class BorderMonth(models.Model):
    border = models.ForeignKey(Border, models.CASCADE, related_name="months")
    month = models.DateField()
    stale = models.BooleanField(default=True, db_index=True, help_text="An input has changed since it was computed.")
    stated = models.BooleanField(default=False, help_text="It has been on the TSOs' statements.")
    delivery = models.CharField(max_length=64, blank=True, help_text="The workings that `earned` was computed from.")
    earned = models.JSONField(default=list, help_text="Rows of rules.delivery.Earned.")
    long_term = CentsField(default=0, help_text="Instalments, after pooling.")
    returns = CentsField(default=0, help_text="After pooling.")
    paid = models.JSONField(default=dict, help_text="Security compensation after the month's cap, by participant.")
    workings = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["month", "border"], name="one_row_a_border_month")]

    def __str__(self) -> str:
        return f"{self.border_id} {self.month:%Y-%m}"

    def total(self, *kinds: str) -> int:
        return sum(amount for _, kind, _, _, _, amount, _ in self.earned if kind in kinds)

    @property
    def claims(self) -> dict[str, int]:
        """Security compensation before the cap, by participant."""
        return {code: amount for code, kind, _, _, _, amount, _ in self.earned if kind == "security" and amount}


class Cap(models.Model):
    """Only for a capped border with claims."""

    border = models.ForeignKey(Border, models.CASCADE, related_name="caps")
    period = models.CharField(max_length=7, help_text="2025-01, or 2025 for a settled year.")
    cap = CentsField()
    uncapped = CentsField()
    paid = CentsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["border", "period"], name="one_cap_a_period")]

    def __str__(self) -> str:
        return f"{self.border_id} {self.period}"
