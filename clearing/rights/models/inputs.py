"""What changes a holding after the auction. A holding itself is the sum of these periods and the allocations."""

from django.db import models

from clearing.auctions.models import Auction
from clearing.rights.rules import facts
from sap.core.market_time import hour_of
from sap.files.models import Fact, PeriodFact
from sap.registry.models import Coded, Directed, Participant, Tso


class Return(Fact, Directed):
    class Status(models.TextChoices):
        NOTIFIED = "notified"
        RESOLD = "resold", "Offered again"
        LAPSED = "lapsed"

    participant = models.ForeignKey(Participant, models.PROTECT, related_name="returns")
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="+")
    to_auction = models.ForeignKey(Auction, models.PROTECT, related_name="returns")
    mw = models.PositiveIntegerField("MW")
    outside_reductions = models.BooleanField(default=False)
    notified = models.DateTimeField(null=True, blank=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.NOTIFIED.value)

    def __str__(self) -> str:
        return f"{self.participant_id} to {self.to_auction_id}"


class Transfer(Coded, Directed):
    """A transfer that the transferee has accepted."""

    transferor = models.ForeignKey(Participant, models.PROTECT, related_name="transfers_given")
    transferee = models.ForeignKey(Participant, models.PROTECT, related_name="transfers_taken")
    auction = models.ForeignKey(Auction, models.PROTECT, related_name="transfers")
    start = models.DateTimeField()
    end = models.DateTimeField(db_index=True)
    mw = models.PositiveIntegerField("MW")
    accepted = models.DateTimeField(null=True, blank=True)


class ParticipantUse(PeriodFact, Directed):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="%(class)ss")
    mw = models.PositiveIntegerField("MW")

    class Meta(PeriodFact.Meta):
        abstract = True

    def __str__(self) -> str:
        return f"{self.participant_id} {self.direction}"


class Nomination(ParticipantUse):
    pass


class BalancingReservation(ParticipantUse):
    """PTRs kept for balancing, which earn nothing (HAR 45(5))."""


class Curtailment(Coded, Directed):
    class Reason(models.TextChoices):
        SECURITY = facts.SECURITY, "Operational security"
        FORCE_MAJEURE = facts.FORCE_MAJEURE, "Force majeure"
        EMERGENCY = facts.EMERGENCY, "Emergency"

    class Stage(models.TextChoices):
        BEFORE_NOMINATION = facts.BEFORE_NOMINATION, "Before nomination"
        AFTER_NOMINATION = facts.AFTER_NOMINATION, "After nomination"
        AFTER_FIRMNESS = facts.AFTER_FIRMNESS, "After firmness"

    start = models.DateTimeField()
    end = models.DateTimeField(db_index=True)
    remaining_mw = models.PositiveIntegerField("remaining MW")
    reason = models.CharField(max_length=13, choices=Reason)
    stage = models.CharField(max_length=17, choices=Stage)
    invoked_by = models.ForeignKey(Tso, models.PROTECT, related_name="curtailments")
    notified = models.DateTimeField(null=True, blank=True)
    description = models.TextField(blank=True)

    @property
    def hours(self) -> range:
        return range(hour_of(self.start), hour_of(self.end))


class CurtailedNomination(ParticipantUse):
    """What the TSOs say is left of a nomination; it replaces the computed figure (SAP 44(3))."""

    curtailment = models.ForeignKey(Curtailment, models.PROTECT, related_name="nominations")


class DayAheadShortfall(PeriodFact, Directed):
    """Day-ahead took fewer MW than were free (HAR 48(4), 57(7))."""

    offered_mw = models.PositiveIntegerField("offered MW")

    def __str__(self) -> str:
        return str(self.direction)
