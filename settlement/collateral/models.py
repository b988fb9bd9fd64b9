"""Cash deposits and bank guarantees, requests to change them, incidents, and calls."""

from django.db import models

from sap.database.fields import CODE_LENGTH, CentsField
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.registry.models import Coded, Participant
from settlement.collateral import rules
from settlement.payments.models import OpenItem, letter_field, user_field


class Issued(models.Model):
    """What a guarantee says of its validity and its bank."""

    TERMS = ("valid_until", "bank", "bank_address", "bank_country", "rating", "affiliated")

    valid_until = models.DateField(null=True, blank=True)
    bank = models.CharField(max_length=200, blank=True)
    bank_address = models.CharField(max_length=200, blank=True)
    bank_country = models.CharField(max_length=2, blank=True)
    rating = models.CharField(max_length=10, blank=True)
    affiliated = models.BooleanField(default=False, help_text="The bank is an affiliate of the participant.")

    class Meta:
        abstract = True

    @property
    def faults(self) -> str:
        return " ".join(rules.bank_faults(self.bank_country, self.rating, self.affiliated))


class Collateral(Coded, Issued):
    class Form(models.TextChoices):
        CASH = "cash"
        GUARANTEE = "guarantee"

    class Status(models.TextChoices):
        EXPECTED = "expected", "Not yet received"
        HELD = "held"
        REFUSED = "refused"
        EXPIRED = "expired"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="collateral")
    form = models.CharField(max_length=9, choices=Form)
    amount = CentsField()
    received = models.DateField()
    status = models.CharField(max_length=8, choices=Status, default=Status.EXPECTED.value, db_index=True)
    drawn = CentsField(default=0)
    released = CentsField(default=0, help_text="Given back at the participant's request.")

    class Meta(Coded.Meta):
        verbose_name_plural = "collateral"

    @property
    def undrawn(self) -> int:
        return self.amount - self.drawn - self.released

    @property
    def guarantee(self) -> rules.Guarantee:
        return rules.Guarantee(self.code, self.undrawn, self.received, self.valid_until or self.received)


class ChangeRequest(Issued):
    """A participant's request to change its collateral (HAR 21(5), 24)."""

    class Kind(models.TextChoices):
        GUARANTEE = "guarantee", "New guarantee"
        RENEWAL = "renewal", "Renewal of a guarantee"
        RELEASE = "release", "Decrease of a guarantee"
        WITHDRAWAL = "withdrawal", "Withdrawal of cash"

    class Status(models.TextChoices):
        WAITING = "waiting"
        ACCEPTED = "accepted"
        REFUSED = "refused"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="collateral_requests")
    kind = models.CharField(max_length=10, choices=Kind)
    guarantee = models.CharField(max_length=CODE_LENGTH, blank=True, help_text="Its code.")
    amount = CentsField()
    received = models.DateField()
    requested_by = user_field()
    answer_by = models.DateField()
    status = models.CharField(max_length=8, choices=Status, default=Status.WAITING.value)
    reason = models.TextField("reason for refusal", blank=True)
    decided_by = user_field()
    letter = letter_field()

    class Meta:
        verbose_name = "collateral request"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.participant_id}"

    @property
    def is_decrease(self) -> bool:
        return self.kind in (self.Kind.RELEASE, self.Kind.WITHDRAWAL)


class PaymentIncident(models.Model):
    """An invoice that stayed open after its notice (HAR 67(1))."""

    class Status(models.TextChoices):
        WAITING = "waiting", "Call waits for a decision"
        CALLED = "called", "Collateral called"
        WAIVED = "waived", "Not called"
        PAID = "paid", "Paid before the call"

    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="incidents", verbose_name="invoice")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="payment_incidents")
    registered = models.DateField()
    amount = CentsField("open when registered")
    status = models.CharField(max_length=7, choices=Status, default=Status.WAITING.value, db_index=True)
    reason = models.TextField("reason for not calling", blank=True)
    decided_by = user_field()
    notice = letter_field()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.participant_id} {self.item_id}"


class Call(AppendOnly):
    """What one source of collateral gave for one invoice (HAR 26)."""

    CASH = "cash"

    date = models.DateField()
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="calls")
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="calls", verbose_name="invoice")
    collateral = models.CharField(max_length=CODE_LENGTH, help_text="`cash`, or the guarantee's code.")
    amount = CentsField()

    def __str__(self) -> str:
        return f"{self.collateral} for {self.item_id}"


class Demand(models.Model):
    """A call on a guarantee, which is in transit until its bank pays."""

    letter = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="demand")
    call = models.OneToOneField(Call, models.PROTECT, related_name="demand")
    guarantee = models.ForeignKey(Collateral, models.PROTECT, related_name="demands")
    expected_by = models.DateField()
    outstanding = CentsField()

    def __str__(self) -> str:
        return self.letter_id


class CollateralIncident(models.Model):
    """HAR 25."""

    class Kind(models.TextChoices):
        COVER = "cover", "Too little for the next payment"
        RENEWAL = "renewal", "Guarantee not renewed"
        BANK = "bank", "Bank no longer qualifies"
        RESTORATION = "restoration", "To be restored after a call"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="collateral_incidents")
    kind = models.CharField(max_length=11, choices=Kind)
    subject = models.CharField("about", max_length=100, help_text="The billing month, guarantee or invoice.")
    opened = models.DateField()
    deadline = models.DateField()
    shortfall = CentsField("shortfall notified")
    remaining = CentsField("still missing")
    billing_month = models.DateField(null=True, blank=True, help_text="Whose payment must be secured.")
    after_entry = models.PositiveBigIntegerField(default=0, help_text="What is booked after it restores.")
    closed = models.DateField(null=True, blank=True, db_index=True)
    outcome = models.TextField(blank=True)
    closed_by = user_field()
    notice = letter_field()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.participant_id}: {self.get_kind_display().lower()}"
