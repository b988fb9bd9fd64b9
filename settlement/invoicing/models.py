"""What each participant owes in total to date, and the invoices that have carried it."""

from django.db import models

from sap.database.fields import CODE_LENGTH, CentsField
from sap.database.guards import AppendOnly
from sap.documents.models import Document
from sap.registry.models import Participant


class Kind(models.TextChoices):
    RIGHTS = "rights", "Transmission rights"
    RETURN = "return", "Returned rights"
    UIOSI = "uiosi", "Rights not nominated (UIOSI)"
    FTR = "ftr", "FTR remuneration"
    SECURITY = "security", "Curtailment for security"
    FORCE_MAJEURE = "force_majeure", "Curtailment for force majeure"
    EMERGENCY = "emergency", "Curtailment in an emergency"
    CAP_TRUE_UP = "cap_true_up", "Yearly true-up of the cap"
    INTEREST = "interest", "Interest"


KEY = ("participant_id", "kind", "auction", "border", "from_zone", "to_zone", "delivery_month")


class Keyed(models.Model):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="%(class)ss")
    kind = models.CharField(max_length=13, choices=Kind)
    auction = models.CharField(max_length=CODE_LENGTH, blank=True)
    border = models.CharField(max_length=CODE_LENGTH, blank=True)
    from_zone = models.CharField("from", max_length=CODE_LENGTH, blank=True)
    to_zone = models.CharField("to", max_length=CODE_LENGTH, blank=True)
    delivery_month = models.DateField(db_index=True)
    amount = CentsField(help_text="Positive when the participant owes.")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.participant_id} {self.kind} {self.border} {self.delivery_month:%Y-%m}"


UNBILLED = ~models.Q(amount=models.F("billed"))


class Figure(Keyed):
    """The total to date under one line key. An invoice carries `amount` less `billed`."""

    billed = CentsField(default=0)
    bill_from = models.DateField(help_text="The first billing month that may carry it.")
    mw = models.PositiveIntegerField("MW", null=True, blank=True)
    mwh = models.PositiveBigIntegerField("MWh", null=True, blank=True)
    price = CentsField(null=True, blank=True)
    instalment = models.CharField(max_length=9, blank=True, help_text="Such as 2/12; MWh are the whole product's.")
    workings = models.CharField(max_length=64, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["participant", "bill_from"], condition=UNBILLED, name="unbilled_figures"),
            models.Index(fields=["auction"]),
        ]


class Invoice(AppendOnly):
    document = models.OneToOneField(Document, models.PROTECT, primary_key=True, related_name="invoice")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="invoices")
    billing_month = models.DateField(db_index=True)
    charges = CentsField()
    gross_up = CentsField("gross-up")
    charges_vat = CentsField("VAT on charges")
    credits = CentsField()
    credits_vat = CentsField("VAT on credits")
    interest = CentsField()
    payable = CentsField()

    def __str__(self) -> str:
        return self.document_id


class Line(Keyed, AppendOnly):
    """A line of an invoice's content, for queries."""

    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="lines")
    position = models.PositiveIntegerField(help_text="From 1, in the document's `lines`.")
    figure = models.ForeignKey(Figure, models.PROTECT, related_name="lines")
    vat_percent = models.CharField("VAT %", max_length=8)
    withholding_percent = models.CharField("withholding %", max_length=8)
