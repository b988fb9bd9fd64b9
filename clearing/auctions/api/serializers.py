from functools import cached_property
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from clearing.auctions import models
from clearing.auctions.services.contesting import STATEMENT
from clearing.auctions.timetable import Phase, Timeframe
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import hour_start
from sap.core.working_days import WorkingDays
from sap.registry.models import Border, Participant
from sap.registry.services import working_days
from sap.web.api.base import AmountField, SapSerializer

DIRECTION = ("from_zone", "to_zone", "border")
POSITION = ("id", "auction", "participant", *DIRECTION, "price", "mw")


class AuctionSerializer(SapSerializer):
    phase = serializers.SerializerMethodField()
    timeframe = serializers.CharField(help_text=", ".join(Timeframe))
    return_deadline = serializers.DateTimeField()

    class Meta:
        model = models.Auction
        fields: Any = (
            *("code", "phase", "method", "timeframe", "first_day", "last_day"),
            *("return_deadline", "bidding_opens", "bidding_closes", "final_on"),
        )

    @extend_schema_field(serializers.ChoiceField([phase.value for phase in Phase]))
    def get_phase(self, auction: models.Auction) -> str:
        return auction.phase(timezone.now(), self._calendar).value

    @cached_property
    def _calendar(self) -> WorkingDays:
        return working_days()


class BidSerializer(SapSerializer):
    class Meta:
        model = models.Bid
        fields = POSITION


class RejectedBidSerializer(SapSerializer):
    class Meta:
        model = models.RejectedBid
        fields = (*POSITION, "reason")


class AllocationSerializer(SapSerializer):
    class Meta:
        model = models.Allocation
        fields = (*POSITION, "mwh", "amount")


class DefaultBidSerializer(SapSerializer):
    class Meta:
        model = models.DefaultBid
        fields = ("id", "timeframe", *DIRECTION, "price", "mw", "placed_at")


class PriceAndMwSerializer(serializers.Serializer):
    price = AmountField(help_text="EUR per MWh.")
    mw = serializers.IntegerField()


class LadderSerializer(serializers.Serializer):
    from_zone = serializers.CharField(max_length=64)
    to_zone = serializers.CharField(max_length=64)
    border = serializers.CharField(max_length=64, default="", help_text="Only where two borders join the zones.")
    bids = PriceAndMwSerializer(many=True, help_text="They replace all earlier ones on the direction; [] cancels.")


def ladder_of(data: dict[str, Any]) -> tuple[Direction, list[tuple[int, int]]]:
    zones = data["from_zone"], data["to_zone"]
    borders = Border.objects.filter(zone_a__in=zones, zone_b__in=zones)
    found = [each for border in borders for each in border.directions if each[:2] == zones]
    found = [each for each in found if data["border"] in ("", each.border)]
    if len(found) != 1:
        cause = f"{'Several borders lead' if found else 'No such border leads'} from {zones[0]} to {zones[1]}."
        raise Refusal(Problem(cause, "Give the zones' codes, and the border if there are two.", column="border"))
    return found[0], [(bid["price"], bid["mw"]) for bid in data["bids"]]


class NewDefaultBidsSerializer(LadderSerializer):
    timeframe = serializers.ChoiceField([(each.value, each.title()) for each in Timeframe])


class NewSubmissionSerializer(serializers.Serializer):
    auction = serializers.PrimaryKeyRelatedField(queryset=models.Auction.objects.all())
    directions = LadderSerializer(many=True, allow_empty=False)


class OnBehalfSerializer(NewSubmissionSerializer):
    participant = serializers.PrimaryKeyRelatedField(queryset=Participant.objects.all())
    request = serializers.CharField(max_length=20_000, help_text="Who asked, and how they were identified (HAR 50).")


class SubmissionSerializer(SapSerializer):
    directions = serializers.SerializerMethodField()

    class Meta:
        model = models.Submission
        fields = ("number", "auction", "participant", "received_at", "channel", "directions", "refusal", "warning")

    @extend_schema_field(LadderSerializer(many=True))
    def get_directions(self, submission: models.Submission) -> Any:
        ladders = [
            {**dict(zip(DIRECTION, direction, strict=True)), "bids": [{"price": p, "mw": mw} for p, mw in ladder]}
            for *direction, ladder in submission.bids
        ]
        return LadderSerializer(ladders, many=True).data


class OnBehalfReceiptSerializer(SapSerializer):
    """Without the credit warning, which speaks of the participant's sealed bids."""

    class Meta:
        model = models.Submission
        fields = ("number", "auction", "participant", "received_at")


class PricePartSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="offer, limit or cnec.")
    name = serializers.CharField()
    capacity_mw = serializers.FloatField()
    load = serializers.FloatField()
    shadow_price_cents = serializers.FloatField()
    part_of_price = AmountField(source="cents")


class BidOutcomeSerializer(PriceAndMwSerializer):
    won = serializers.IntegerField()
    why = serializers.CharField()


class HourField(serializers.DateTimeField):
    def to_representation(self, value: Any) -> Any:
        return super().to_representation(hour_start(value))


class WonBandSerializer(serializers.Serializer):
    start = HourField()
    end = HourField()
    mw = serializers.IntegerField()


class OwnResultSerializer(serializers.Serializer):
    from_zone = serializers.CharField(source="result.from_zone_id")
    to_zone = serializers.CharField(source="result.to_zone_id")
    border = serializers.CharField(source="result.border_id")
    price = AmountField(source="result.price")
    mw = serializers.IntegerField(source="allocation.mw", default=0)
    amount = AmountField(source="allocation.amount", default=0)
    instalment = AmountField()
    bands = WonBandSerializer(many=True)
    bids = BidOutcomeSerializer(many=True, source="outcomes")
    price_parts = PricePartSerializer(many=True)


class AuctionReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=20_000)


class PostponementSerializer(AuctionReasonSerializer):
    bidding_opens = serializers.DateTimeField(default=None)
    bidding_closes = serializers.DateTimeField()


class ContestationSerializer(SapSerializer):
    class Meta:
        model = models.Contestation
        read_only_fields = ("id", "participant", "filed_at", "status", "decision", "decided_at")
        fields = ("auction", *STATEMENT, *read_only_fields)
