"""Suspensions and terminations, with their grounds and notices."""

from django.db import models

from sap.registry.models import Restriction
from settlement.payments.models import letter_field, user_field
from settlement.standing import rules


def ground_choices(grounds: dict[str, rules.Ground]) -> list[tuple[str, str]]:
    return [(article, f"HAR {article}: {ground.text}") for article, ground in grounds.items()]


class Measure(Restriction):
    ground = models.CharField(max_length=8, choices=ground_choices(rules.GROUNDS))
    instalments_lapse = models.BooleanField(default=False)
    notice = letter_field()
    lifted_by = user_field()
    reinstatement = letter_field()

    class Meta:
        verbose_name = "suspension or termination"
        verbose_name_plural = "suspensions and terminations"
        ordering = ["-pk"]
