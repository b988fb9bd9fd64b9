"""Auctions, what is offered and bid in them, and their results."""

from django.db import models

from clearing.auctions.rules import Product
from sap.database.fields import CentsField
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
    final_on = models.DateField(
        null=True, blank=True, help_text="The results are final at the end of this day; empty while that is open."
    )

    @property
    def product(self) -> Product:
        return Product(self.first_day, self.last_day)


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
    pass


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

    def __str__(self) -> str:
        return self.auction_id
