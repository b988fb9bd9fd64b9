"""The operator's bank account: its statements, and the payment files sent to it."""

from django.db import models

from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.files.models import Source
from sap.registry.models import Participant, Tso
from settlement.collateral.models import Collateral, Demand
from settlement.payments.models import OpenItem, Payment, user_field


class Statement(AppendOnly):
    identifier = models.TextField("statement id")
    page = models.TextField(blank=True)
    account = models.CharField(max_length=34)
    date = models.DateField(help_text="Of the closing balance.")
    opening = CentsField()
    closing = CentsField()
    entries = models.PositiveIntegerField()
    fingerprint = models.CharField(max_length=64, unique=True, help_text="Of all that it says, but for its id.")
    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name="file")

    class Meta:
        verbose_name = "bank statement"
        ordering = ["-date", "-pk"]

    def __str__(self) -> str:
        return f"{self.identifier} of {self.date}"


class Line(models.Model):
    """One transfer on a statement. Its money stays in the suspense account until it is matched."""

    class Status(models.TextChoices):
        PENDING = "pending", "Waits for its day to be run"
        PARKED = "parked", "Needs a person"
        MATCHED = "matched"
        DUPLICATE = "duplicate", "Was already booked"
        OWN = "own", "The operator's own"
        TO_REFUND = "to_refund", "To be sent back"
        REFUNDED = "refunded", "Sent back"

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="lines")
    date = models.DateField()
    amount = CentsField(help_text="Positive when money came in.")
    name = models.TextField("counterparty", blank=True)
    iban = models.TextField("IBAN", blank=True)
    text = models.TextField(blank=True)
    bank_reference = models.TextField(blank=True)
    end_to_end = models.TextField("end-to-end id", blank=True)
    batch = models.TextField(blank=True)
    is_return = models.BooleanField("return or reversal", default=False)
    is_batch = models.BooleanField("batch without details", default=False)
    status = models.CharField(max_length=9, choices=Status, default=Status.PENDING.value, db_index=True)
    note = models.TextField(blank=True, help_text="What it was matched with, or why it was not.")
    decided_by = user_field()
    twin = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", verbose_name="alike on an earlier statement"
    )
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, blank=True, related_name="bank_lines")
    deposit = models.ForeignKey(Collateral, models.PROTECT, null=True, blank=True, related_name="bank_lines")
    demand = models.ForeignKey(Demand, models.PROTECT, null=True, blank=True, related_name="bank_lines")

    class Meta:
        verbose_name = "bank line"
        ordering = ["-date", "-pk"]

    def __str__(self) -> str:
        return f"Bank line {self.pk}"


class PaymentRun(models.Model):
    """Payouts that one person prepares and a second approves, as one pain.001 file."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Waiting for approval"
        APPROVED = "approved"
        CANCELLED = "cancelled"

    status = models.CharField(max_length=9, choices=Status, default=Status.WAITING.value)
    execution = models.DateField("execution date")
    total = CentsField()
    prepared_by = user_field()
    prepared_at = models.DateTimeField()
    decided_by = user_field()
    decided_at = models.DateTimeField(null=True, blank=True)
    file = models.TextField(blank=True, editable=False)
    sha256 = models.CharField("SHA-256 of the file", max_length=64, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"PAYRUN-{self.prepared_at.year}-{self.pk:06d}"


LIVE = models.Q(status__in=["proposed", "sent", "confirmed"])


class Payout(models.Model):
    """One transfer: of what a document owes a party, or of a stranger's money back."""

    class Status(models.TextChoices):
        PROPOSED = "proposed"
        SENT = "sent", "In the payment file"
        CONFIRMED = "confirmed", "Confirmed by the bank"
        RETURNED = "returned", "Returned or rejected"
        CANCELLED = "cancelled"

    run = models.ForeignKey(PaymentRun, models.PROTECT, related_name="payouts")
    item = models.ForeignKey(
        OpenItem, models.PROTECT, null=True, blank=True, related_name="payouts", verbose_name="document"
    )
    refunds = models.ForeignKey(Line, models.PROTECT, null=True, blank=True, related_name="refunds")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="payouts")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="payouts", verbose_name="TSO")
    name = models.TextField("to")
    iban = models.TextField("IBAN")
    amount = CentsField()
    text = models.TextField()
    status = models.CharField(max_length=9, choices=Status, default=Status.PROPOSED.value, db_index=True)
    confirmed_on = models.DateField(null=True, blank=True)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["item"], condition=LIVE, name="a_document_is_paid_out_once"),
            models.UniqueConstraint(fields=["refunds"], condition=LIVE, name="a_line_is_sent_back_once"),
        ]

    def __str__(self) -> str:
        """Its end-to-end id."""
        return f"PAYOUT-{self.pk:08d}"
