"""The outbox. A mail is stored with what caused it, and sent afterwards."""

from django.db import models
from django.utils import timezone

from sap.documents.models import Document
from sap.registry.models import Participant, Party, Tso


class Mail(models.Model):
    class Status(models.TextChoices):
        NEW = "new"
        QUEUED = "queued"  # a sender has been started for it
        SENDING = "sending"
        SENT = "sent"
        FAILED = "failed"

    key = models.CharField(max_length=300, unique=True, help_text="Chosen by the sender, so that a retry is safe.")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="mail")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="mail", verbose_name="TSO")
    document = models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="mail")
    subject = models.TextField()
    body = models.TextField()
    created = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=10, choices=Status, default=Status.NEW.value, db_index=True)
    address = models.CharField(max_length=254, blank=True, help_text="Where the last attempt went.")
    attempts = models.PositiveIntegerField(default=0)
    last_attempt = models.DateTimeField(null=True, blank=True)
    error = models.TextField(blank=True)

    class Meta:
        verbose_name_plural = "outbox"

    def __str__(self) -> str:
        return self.subject

    @property
    def party(self) -> Party | None:
        return self.participant or self.tso
