"""What parties and the platform send one another about rights. None of it moves money until it becomes an input."""

from datetime import datetime

from django.conf import settings
from django.db import models

from clearing.auctions.models import Auction
from clearing.auctions.rules import Band, energy
from clearing.rights.models.inputs import Curtailment
from clearing.rights.rules.deadlines import EVENT_DETAILS_WITHIN
from clearing.rights.rules.facts import Series
from sap.core.direction import Direction
from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.registry.models import Directed, Participant, Tso

USER = settings.AUTH_USER_MODEL


class Request(Directed):
    start = models.DateTimeField()
    end = models.DateTimeField()
    sent_at = models.DateTimeField()
    sent_by = models.ForeignKey(USER, models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")
    answer = models.TextField(blank=True, help_text="Why it did not take effect.")

    class Meta:
        abstract = True
        ordering = ["-pk"]


class TransferRequest(Request):
    """A transfer as the transferor notified it (HAR 42). Once confirmed, each of its periods is a Transfer."""

    PREFIX = "TRQ-"

    class Status(models.TextChoices):
        PENDING = "pending", "Waiting for confirmation"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"

    transferor = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    transferee = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="+")
    profile = models.JSONField(help_text="[start hour, end hour, MW].")
    confirm_by = models.DateTimeField()
    status = models.CharField(max_length=9, choices=Status, default=Status.PENDING.value, db_index=True)

    def __str__(self) -> str:
        return self.code

    @property
    def code(self) -> str:
        return f"{self.PREFIX}{self.pk:06d}"

    @property
    def bands(self) -> list[Band]:
        return [Band(*band) for band in self.profile]

    @property
    def mwh(self) -> int:
        return energy(self.bands)


class CurtailmentRequest(Request):
    """HAR 57(1), with the triggering event of 57(3)."""

    class Status(models.TextChoices):
        PENDING = "pending", "Waiting for the operator"
        APPLIED = "applied"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="TSO")
    remaining_mw = models.PositiveIntegerField("remaining MW", help_text="What all holders keep together.")
    reason = models.CharField(max_length=13, choices=Curtailment.Reason)
    stage = models.CharField(max_length=17, choices=Curtailment.Stage)
    event = models.TextField("triggering event", max_length=1200)
    limits = models.TextField(
        "security limits", max_length=1200, blank=True, help_text="The exact limits that would otherwise be violated."
    )
    alternatives = models.TextField(max_length=1200, blank=True, help_text="Why other measures are not sufficient.")
    status = models.CharField(max_length=9, choices=Status, default=Status.PENDING.value, db_index=True)

    def __str__(self) -> str:
        return self.code

    @property
    def code(self) -> str:
        """Also that of the curtailment which it becomes."""
        return f"CRQ-{self.pk:06d}"

    @property
    def description(self) -> str:
        parts = {"": self.event, "Security limits: ": self.limits, "Why other measures fall short: ": self.alternatives}
        return " ".join(f"{label}{text.rstrip('.')}." for label, text in parts.items() if text)

    @property
    def stands(self) -> bool:
        return self.status in (self.Status.PENDING, self.Status.APPLIED)

    @property
    def details_due(self) -> datetime | None:
        """When the rest of the triggering event must be given, if some is missing."""
        is_whole = self.reason == Curtailment.Reason.FORCE_MAJEURE or (self.limits and self.alternatives)
        return self.sent_at + EVENT_DETAILS_WITHIN if self.stands and not is_whole else None


class Notice(Directed):
    """An interest in buying or selling, on the notice board. It binds nobody (HAR 44)."""

    class Side(models.TextChoices):
        BUY = "buy", "Wants to buy"
        SELL = "sell", "Wants to sell"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    side = models.CharField(max_length=4, choices=Side)
    first_day = models.DateField()
    last_day = models.DateField()
    mw = models.PositiveIntegerField("MW")
    price = CentsField(null=True, blank=True, help_text="Per MWh.")
    contact = models.CharField(max_length=200, help_text="How other participants reach you.")
    text = models.CharField("remarks", max_length=500, blank=True)
    posted_at = models.DateTimeField()
    posted_by = models.ForeignKey(USER, models.PROTECT, related_name="+")
    removed_at = models.DateTimeField(null=True, blank=True)
    removed_by = models.ForeignKey(USER, models.PROTECT, null=True, blank=True, related_name="+")
    removal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Notice {self.pk}"


class RightsDocument(AppendOnly):
    """A version of a holder's rights for one delivery day, as it was sent (HAR 47)."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    day = models.DateField("delivery day")
    version = models.PositiveIntegerField()
    sent_at = models.DateTimeField()
    content = models.JSONField(help_text="[direction, right, MW for each hour].")

    class Meta:
        ordering = ["-day", "participant", "-version"]
        constraints = [models.UniqueConstraint(fields=["day", "participant", "version"], name="one_rights_document")]

    def __str__(self) -> str:
        return f"Rights of {self.participant_id} on {self.day}, version {self.version}"

    @property
    def entries(self) -> list[Series]:
        return [Series(Direction(*direction), right, mw) for direction, right, mw in self.content]
