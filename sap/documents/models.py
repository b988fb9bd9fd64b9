"""What was issued. None of it can change."""

from typing import Any

from django.db import models

from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.registry.models import Participant, Tso, party_key


class Document(AppendOnly):
    number = models.CharField(max_length=40, primary_key=True)
    position = models.PositiveBigIntegerField(unique=True, help_text="In the hash chain of all documents.")
    key = models.CharField(max_length=300, unique=True, help_text="Chosen by the issuer, so that a retry is safe.")
    kind = models.CharField(max_length=40, db_index=True)
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="documents")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="documents", verbose_name="TSO")
    part_of = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="parts")
    period = models.DateField("billing month", db_index=True)
    issued = models.DateField()
    due = models.DateField(null=True, blank=True, help_text="Empty where nothing is to be paid on this document.")
    total = CentsField(help_text="Positive when the party owes.")
    reference = models.CharField("payment reference", max_length=25, db_index=True)
    content = models.JSONField(help_text="All that the document says, with its own copy of `issuer` and `party`.")
    hash = models.CharField(max_length=64)

    def __str__(self) -> str:
        return self.number

    @property
    def party_code(self) -> str:
        return self.participant_id or self.tso_id or ""

    @property
    def ledger_key(self) -> str:
        return party_key(Participant.ROLE if self.participant_id else Tso.ROLE, self.party_code)

    def sealed(self) -> list[Any]:
        """What the hash covers."""
        names = ("number", "position", "key", "kind", "participant_id", "tso_id", "part_of_id", "total", "reference")
        return [*(getattr(self, name) for name in names), *map(str, (self.period, self.issued, self.due)), self.content]


class StoredFile(AppendOnly):
    """A document as it was first rendered. This copy is the one served from then on."""

    document = models.ForeignKey(Document, models.PROTECT, related_name="files")
    extension = models.CharField(max_length=20)
    path = models.CharField(max_length=300)
    sha256 = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["document", "extension"], name="one_file_a_format")]

    def __str__(self) -> str:
        return f"{self.document_id}.{self.extension}"


class Workings(AppendOnly):
    """The inputs of a calculation as they were, under their own digest. Explanations are made from them."""

    digest = models.CharField(max_length=64, primary_key=True)
    compressed = models.BinaryField()

    class Meta:
        verbose_name_plural = "workings"

    def __str__(self) -> str:
        return self.digest
