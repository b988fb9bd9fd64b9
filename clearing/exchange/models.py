"""The archive of documents received, each with its answer (SAP 55(5))."""

from django.conf import settings
from django.db import models

from clearing.auctions.models import Auction
from sap.database.guards import AppendOnly
from sap.files.sheets import Blob
from sap.registry.models import Participant


class Message(AppendOnly):
    class Kind(models.TextChoices):
        BIDS = "bids"
        SCHEDULE = "schedule"
        UNKNOWN = "unknown"

    received_at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="messages")
    kind = models.CharField(max_length=8, choices=Kind)
    mrid = models.CharField("mRID", max_length=60, blank=True)
    revision = models.PositiveSmallIntegerField(null=True, blank=True)
    auctions = models.ManyToManyField(Auction, related_name="+", help_text="Those that a bid document names.")
    accepted = models.BooleanField()
    outcome = models.TextField()
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    content = models.BinaryField()
    acknowledgement = models.BinaryField()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "kind", "mrid", "revision"],
                condition=models.Q(accepted=True),
                name="one_accepted_revision",
            )
        ]

    def __str__(self) -> str:
        return f"Message {self.pk}"

    @property
    def answer(self) -> Blob:
        return Blob(f"acknowledgement-{self.pk}.xml", bytes(self.acknowledgement))

    @property
    def original(self) -> Blob:
        """Named as plain text, since a rejected file may be anything."""
        return Blob(f"message-{self.pk}.{'xml' if self.accepted else 'txt'}", bytes(self.content))
