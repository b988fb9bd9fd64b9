"""Who and what the market consists of. Codes are the primary keys, so `participant_id` is the participant's code."""

from datetime import date
from decimal import Decimal
from typing import ClassVar

from django.conf import settings
from django.db import models

from sap.core.direction import Direction
from sap.database.fields import CODE_LENGTH, percent_field
from sap.files.models import Fact


class Coded(Fact):
    code = models.CharField(max_length=CODE_LENGTH, primary_key=True)

    class Meta:
        abstract = True
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code


class Zone(Coded):
    name = models.CharField(max_length=200, blank=True)
    eic = models.CharField("EIC", max_length=16, blank=True)
    aliases = models.JSONField(default=list, blank=True)


class Company(Fact):
    DETAILS = ("name", "street", "postcode", "city", "country", "vat_id", "iban", "bic", "email", "eic")

    name = models.CharField(max_length=200)
    eic = models.CharField("EIC", max_length=16, blank=True)
    street = models.CharField(max_length=200, blank=True)
    postcode = models.CharField(max_length=20, blank=True)
    city = models.CharField(max_length=200, blank=True)
    country = models.CharField(max_length=2)
    vat_id = models.CharField("VAT number", max_length=20, blank=True)
    iban = models.CharField("IBAN", max_length=34, blank=True)
    bic = models.CharField("BIC", max_length=11, blank=True)
    email = models.EmailField("financial contact", blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def frozen(self) -> dict[str, str]:
        """The copy that a document keeps."""
        return {"code": getattr(self, "code", ""), **{name: getattr(self, name) for name in self.DETAILS}}


class Operator(Company):
    """The company that runs the platform. There is one row."""


class Party(Coded, Company):
    ROLE: ClassVar[str]

    vat_percent = percent_field(verbose_name="VAT %", default=Decimal(0))

    class Meta(Coded.Meta):
        abstract = True

    @property
    def ledger_key(self) -> str:
        return party_key(self.ROLE, self.code)


def party_key(role: str, code: str) -> str:
    """How the ledger names a party, since a TSO and a participant may share a code."""
    return f"{role}:{code}"


class Participant(Party):
    ROLE = "participant"

    class PaysBy(models.TextChoices):
        ACCOUNT = "account", "Collection from the business account"
        TRANSFER = "transfer", "Bank transfer"

    withholding_percent = percent_field(verbose_name="withholding %", default=Decimal(0))
    pays_by = models.CharField(max_length=10, choices=PaysBy, default=PaysBy.ACCOUNT.value)


class Tso(Party):
    ROLE = "tso"

    class Meta(Party.Meta):
        verbose_name = "TSO"
        verbose_name_plural = "TSOs"


class TaxRate(Fact):
    """From this date on, these rates replace the ones in the participant's own row."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="tax_rates")
    valid_from = models.DateField()
    vat_percent = percent_field(verbose_name="VAT %")
    withholding_percent = percent_field(verbose_name="withholding %", default=Decimal(0))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "valid_from"], name="one_tax_rate_a_day")]

    def __str__(self) -> str:
        return f"{self.participant_id} from {self.valid_from}"


class BankAccountChange(models.Model):
    """A new bank account that one person entered, and that waits for a second."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        APPROVED = "approved"
        REJECTED = "rejected"

    table = models.CharField(max_length=20)
    code = models.CharField(max_length=CODE_LENGTH, blank=True)
    old_iban = models.CharField("old IBAN", max_length=34, blank=True)
    iban = models.CharField("new IBAN", max_length=34, blank=True)
    bic = models.CharField("new BIC", max_length=11, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING.value)
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    decided_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.code or self.table}: {self.iban}"


class Restriction(models.Model):
    """A suspension (HAR 71) or termination (HAR 72): no bids, returns or transfers while it lasts."""

    class Kind(models.TextChoices):
        SUSPENSION = "suspension"
        TERMINATION = "termination"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="restrictions")
    kind = models.CharField(max_length=12, choices=Kind)
    start = models.DateTimeField()
    end = models.DateTimeField(null=True, blank=True)
    keeps_remuneration = models.BooleanField(default=False, help_text="Its rights are paid or secured.")
    reason = models.TextField()
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.participant_id}"


class Border(Coded):
    class Right(models.TextChoices):
        PTR = "PTR", "PTR"
        FTR = "FTR", "FTR"

    class DayAhead(models.TextChoices):
        IMPLICIT = "implicit"
        EXPLICIT = "explicit"

    class Cap(models.TextChoices):
        NONE = "none"
        MONTHLY = "monthly"
        YEARLY = "yearly"

    class Compensation(models.TextChoices):
        SPREAD = "spread"
        AUCTION_PRICE = "auction_price"

    zone_a = models.ForeignKey(Zone, models.PROTECT, related_name="+")
    zone_b = models.ForeignKey(Zone, models.PROTECT, related_name="+")
    region = models.CharField(max_length=CODE_LENGTH, blank=True)
    right = models.CharField(max_length=3, choices=Right)
    day_ahead = models.CharField(max_length=8, choices=DayAhead, default="implicit")
    cap = models.CharField(max_length=7, choices=Cap)
    compensation = models.CharField(max_length=13, choices=Compensation, default="spread")
    loss_percent = percent_field(verbose_name="loss %", default=Decimal(0))
    hub_a = models.CharField(max_length=CODE_LENGTH, blank=True)
    hub_b = models.CharField(max_length=CODE_LENGTH, blank=True)

    @property
    def directions(self) -> tuple[Direction, Direction]:
        a, b = self.zone_a_id, self.zone_b_id
        return Direction(a, b, self.code), Direction(b, a, self.code)


class BorderShare(Fact):
    border = models.ForeignKey(Border, models.PROTECT, related_name="shares")
    valid_from = models.DateField()
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="shares", verbose_name="TSO")
    zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", verbose_name="side")
    share = models.CharField(max_length=40, help_text="An exact fraction of the whole, such as 63/200.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["border", "valid_from", "tso"], name="one_share_a_tso")]

    def __str__(self) -> str:
        return f"{self.tso_id} on {self.border_id} from {self.valid_from}"


class Directed(models.Model):
    border = models.ForeignKey(Border, models.PROTECT, related_name="+", db_index=False)
    from_zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", db_index=False, verbose_name="from")
    to_zone = models.ForeignKey(Zone, models.PROTECT, related_name="+", db_index=False, verbose_name="to")

    class Meta:
        abstract = True

    @property
    def direction(self) -> Direction:
        return Direction(self.from_zone_id, self.to_zone_id, self.border_id)


# In the order of Direction's fields, for values_list and insert_rows.
DIRECTION = ("from_zone_id", "to_zone_id", "border_id")


class Holiday(Fact):
    date = models.DateField(unique=True)
    name = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return self.name or str(self.date)


class MarketClock(models.Model):
    """Where `run` stands: every step of `day` below `stage` is done. There is at most one row."""

    day = models.DateField()
    stage = models.PositiveSmallIntegerField(default=0)
    waiting_for = models.TextField(blank=True)

    def __str__(self) -> str:
        return str(self.day)

    @classmethod
    def has_passed(cls, day: date, stage: int) -> bool:
        clock = cls.objects.first()
        return clock is not None and (day, stage) < (clock.day, clock.stage)
