"""Auctions, what is offered and bid in them, and their results."""

from datetime import datetime

from django.conf import settings
from django.db import models

from clearing.auctions.rules import Product
from clearing.auctions.timetable import Phase, Timeframe, Timetable, timeframe_of
from sap.core.market_time import market_day
from sap.core.working_days import WorkingDays
from sap.database.fields import CentsField
from sap.database.guards import AppendOnly
from sap.files.models import Fact, PeriodFact
from sap.registry.models import Coded, Directed, Participant

DIRECTION_FIELDS = ["border", "from_zone", "to_zone"]


class Auction(Coded):
    class Method(models.TextChoices):
        NTC = "ntc", "NTC"
        FLOW_BASED = "flow-based", "Flow-based"
        EXTERNAL = "external", "Cleared elsewhere"

    class Status(models.TextChoices):
        ANNOUNCED = "announced"
        CLEARED = "cleared"
        CANCELLED = "cancelled"

    method = models.CharField(max_length=10, choices=Method)
    first_day = models.DateField()
    last_day = models.DateField()
    bidding_opens = models.DateTimeField()
    bidding_closes = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.ANNOUNCED.value, db_index=True)
    final_on = models.DateField(null=True, blank=True, help_text="The results are final at the end of this day.")
    returns_close = models.DateTimeField(null=True, blank=True)
    specified_at = models.DateTimeField("provisional specification published", null=True, blank=True)
    finalised_at = models.DateTimeField("final specification published", null=True, blank=True)
    cancelled_at = models.DateTimeField(null=True, blank=True)
    has_default_bids = models.BooleanField(default=False, help_text="The default bids have been entered.")

    @property
    def product(self) -> Product:
        return Product(self.first_day, self.last_day)

    @property
    def timeframe(self) -> Timeframe:
        return timeframe_of(self.product)

    @property
    def return_deadline(self) -> datetime:
        """HAR 29(2)(f). The final specification, which adds the returns to the offer, is out from then on."""
        return self.returns_close or self.finalised_at or self.bidding_opens

    def final_offer_known(self, now: datetime) -> bool:
        return now >= self.return_deadline

    def takes_bids(self, now: datetime) -> bool:
        is_held_here = self.status == self.Status.ANNOUNCED and self.method != self.Method.EXTERNAL
        return is_held_here and self.bidding_opens <= now < self.bidding_closes

    def timetable(self, calendar: WorkingDays) -> Timetable:
        times = (self.bidding_opens, self.bidding_closes, self.return_deadline, self.specified_at)
        return Timetable.of(self.product, *times, calendar)

    def phase(self, now: datetime, calendar: WorkingDays) -> Phase:
        if self.status == self.Status.CANCELLED:
            return Phase.CANCELLED
        if self.status == self.Status.CLEARED:
            is_final = self.final_on and market_day(now) > self.final_on
            return Phase.FINAL_RESULTS if is_final else Phase.PROVISIONAL_RESULTS
        return self.timetable(calendar).phase_before_results(now)


def unsealed(now: datetime) -> models.Q:
    """Until closure only the bidder sees its bids; for good, if the auction is cancelled before that."""
    held = models.Q(auction__cancelled_at=None) | models.Q(
        auction__cancelled_at__gte=models.F("auction__bidding_closes")
    )
    return held & models.Q(auction__bidding_closes__lte=now)


class Notice(AppendOnly):
    """What the platform has announced about an auction."""

    class Kind(models.TextChoices):
        PROVISIONAL = "provisional", "Provisional specification"
        FINAL = "final", "Final specification"
        POSTPONED = "postponed", "Postponement"
        CANCELLED = "cancelled", "Cancellation"

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="notices")
    kind = models.CharField(max_length=11, choices=Kind)
    text = models.TextField()
    published_at = models.DateTimeField()
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of {self.auction_id}"


class Offer(Fact, Directed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="offers")
    mw = models.PositiveIntegerField("MW", null=True, blank=True)
    credit_price_cap = CentsField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", *DIRECTION_FIELDS], name="one_offer_a_direction")]

    def __str__(self) -> str:
        return f"{self.auction_id} {self.direction}"


class Reduction(PeriodFact, Directed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="reductions")
    mw = models.PositiveIntegerField("MW")

    def __str__(self) -> str:
        return f"{self.auction_id} {self.direction}"


class Limit(Fact, Directed):
    """One member direction of an external constraint or technical profile."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="limits")
    name = models.CharField(max_length=200)
    mw = models.PositiveIntegerField("MW")

    def __str__(self) -> str:
        return self.name


class Cnec(Fact):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="cnecs")
    name = models.CharField(max_length=400)
    ram = models.DecimalField("RAM", max_digits=14, decimal_places=6)
    ptdfs = models.JSONField("PTDFs", default=dict)

    class Meta:
        verbose_name = "CNEC"

    def __str__(self) -> str:
        return self.name


class Position(Directed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="%(class)ss")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="%(class)ss")
    price = CentsField(help_text="Per MWh.")
    mw = models.PositiveIntegerField("MW")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.participant_id} in {self.auction_id}"


class Bid(Fact, Position):
    @classmethod
    def readable(cls, now: datetime) -> "models.QuerySet[Bid]":
        """What staff may see."""
        return cls.objects.filter(unsealed(now))


class Submission(AppendOnly):
    """Bids as they were received, with their acknowledgement or the reason for refusing them (HAR 32, SAP 43(3))."""

    class Channel(models.TextChoices):
        PORTAL = "portal"
        API = "api", "API"
        DEFAULT = "default", "Default bids"
        ON_BEHALF = "on_behalf", "Entered by the platform"

    number = models.CharField(max_length=160, unique=True)
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="submissions")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="submissions")
    received_at = models.DateTimeField()
    channel = models.CharField(max_length=9, choices=Channel)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    request = models.TextField(blank=True, help_text="Who asked the platform to enter the bids, and how (HAR 50).")
    bids = models.JSONField(help_text="[from, to, border, [[cents, MW], ...]] for each direction that it replaces.")
    refusal = models.TextField(blank=True)
    warning = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.number


class DefaultBid(Directed):
    """Entered in every later auction of this timeframe that offers the direction (HAR 33)."""

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="default_bids")
    timeframe = models.CharField(max_length=9, choices=[(each.value, each.title()) for each in Timeframe])
    price = CentsField(help_text="Per MWh.")
    mw = models.PositiveIntegerField("MW")
    placed_at = models.DateTimeField()

    class Meta:
        ordering = ["timeframe", "from_zone_id", "to_zone_id", "-price"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "timeframe", *DIRECTION_FIELDS, "price"], name="one_default_bid_a_price"
            )
        ]

    def __str__(self) -> str:
        return f"{self.participant_id} {self.timeframe} {self.direction}"


class Award(Fact, Position):
    """A result of an auction that was cleared elsewhere."""


class RejectedBid(Position):
    reason = models.CharField(max_length=12)


class Allocation(Position):
    bands = models.JSONField(help_text="[start hour, end hour, MW], with the reduction periods applied.")
    mwh = models.PositiveBigIntegerField("MWh")
    amount = CentsField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["auction", "participant", *DIRECTION_FIELDS], name="one_allocation")
        ]


class Result(Directed):
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="results")
    offered_mw = models.PositiveIntegerField("offered MW", null=True, blank=True, help_text="Returns included.")
    returned_mw = models.PositiveIntegerField("returned MW", default=0)
    requested_mw = models.PositiveBigIntegerField("requested MW", null=True, blank=True)
    allocated_mw = models.PositiveIntegerField("allocated MW")
    price = CentsField()
    income = CentsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["auction", *DIRECTION_FIELDS], name="one_result_a_direction")]

    def __str__(self) -> str:
        return f"{self.auction_id} {self.direction}"


class Certificate(models.Model):
    """The proof that a joint auction's result is optimal."""

    auction = models.OneToOneField(Auction, models.PROTECT, primary_key=True, related_name="certificate")
    proof = models.JSONField()
    milliseconds = models.PositiveIntegerField(default=0, help_text="What clearing and checking took (SAP 40(8)).")

    def __str__(self) -> str:
        return self.auction_id


class Contestation(models.Model):
    """HAR 37."""

    class Status(models.TextChoices):
        OPEN = "open", "Waiting for a decision"
        REJECTED = "rejected"
        UPHELD = "upheld"

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="contestations")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="contestations")
    filed_at = models.DateTimeField()
    filed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    contact_name = models.CharField("contact person", max_length=200)
    contact_email = models.EmailField("e-mail address")
    contact_phone = models.CharField("telephone number", max_length=40)
    reason = models.TextField("facts and reason", max_length=20_000)
    evidence = models.TextField("evidence of the error", max_length=20_000)
    status = models.CharField(max_length=8, choices=Status, default=Status.OPEN.value)
    decision = models.TextField(blank=True)
    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Contestation of {self.auction_id} by {self.participant_id}"
