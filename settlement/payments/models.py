"""What is open on each document, and the money that settles it."""

from django.conf import settings
from django.db import models

from sap.database.fields import CODE_LENGTH, CentsField, percent_field
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.files.models import Fact
from sap.registry.models import Coded, Participant, Party, Tso


def user_field() -> "models.ForeignKey":
    """Empty where the system acted, or nobody yet."""
    return models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")


def letter_field() -> "models.ForeignKey":
    return models.ForeignKey(Document, models.PROTECT, null=True, blank=True, related_name="+")


class OpenItem(models.Model):
    """A document with something to pay. Amounts are positive when the party owes."""

    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="item")
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="items")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="items", verbose_name="TSO")
    party = models.CharField(max_length=80, help_text="As the ledger names it.")
    position = models.PositiveBigIntegerField(help_text="The document's; the lowest is the oldest.")
    due = models.DateField()
    amount = CentsField()
    open = CentsField()
    late = models.BooleanField(default=False, db_index=True, help_text="Interest may be owed on it.")
    noticed_on = models.DateField("late notice sent", null=True, blank=True)
    interest_until = models.DateField(null=True, blank=True, help_text="Interest is invoiced to here while it is open.")
    paid_out_on = models.DateField(null=True, blank=True, help_text="As a bank statement first showed it.")

    class Meta:
        ordering = ["position"]
        indexes = [models.Index(fields=["due"], condition=models.Q(open__gt=0), name="unpaid_items")]

    def __str__(self) -> str:
        return self.document_id

    @property
    def company(self) -> Party:
        company = self.participant or self.tso
        assert company is not None  # only a party's document has a due date
        return company


class Settlement(AppendOnly):
    """Part of an item paid; it has the item's sign, and the opposite one where a payment is undone."""

    class Means(models.TextChoices):
        PAYMENT = "payment", "Bank transfer"
        ACCOUNT = "account", "Collected from the business account"
        CALL = "call", "Called from collateral"
        PAYOUT = "payout", "Paid out"

    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="settlements")
    date = models.DateField(help_text="From when it counts for interest.")
    amount = CentsField()
    means = models.CharField(max_length=10, choices=Means)
    source = models.CharField(
        max_length=CODE_LENGTH, blank=True, db_index=True, help_text="The payment, payout or guarantee, or `cash`."
    )

    def __str__(self) -> str:
        return f"{self.item_id} {self.date}"


class Payment(Coded):
    """Money from a party: a row of the table, or a matched line of a bank statement."""

    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="payments")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="payments", verbose_name="TSO")
    date = models.DateField()
    amount = CentsField()
    reference = models.CharField(max_length=200, blank=True)
    is_deposit = models.BooleanField("deposit", default=False, help_text="All of it goes to the business account.")
    from_statement = models.BooleanField(default=False)
    booked = models.BooleanField(default=False, db_index=True)
    returned_on = models.DateField(null=True, blank=True)

    @property
    def company(self) -> Party:
        company = self.participant or self.tso
        assert company is not None
        return company


class InterestRate(Fact):
    valid_from = models.DateField(unique=True)
    percent = percent_field(help_text="The reference rate.")

    def __str__(self) -> str:
        return f"From {self.valid_from}"


class AdvancePayment(AppendOnly):
    """A participant's request to have later instalments invoiced early (HAR 65(3)(c))."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="advance_payments")
    auction = models.CharField(max_length=CODE_LENGTH, blank=True, help_text="Empty for all its auctions.")
    through = models.DateField("last delivery month")
    amount = CentsField("amount without VAT")
    requested_on = models.DateField()
    requested_by = user_field()

    def __str__(self) -> str:
        return f"{self.participant_id} through {self.through:%Y-%m}"
