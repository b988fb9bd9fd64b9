"""The shapes in which rights are read and sent."""

from typing import Any

from rest_framework import serializers

from clearing.auctions.models import Auction
from clearing.rights import models
from clearing.rights.forms import MOST_MW
from sap.core.direction import Direction
from sap.core.market_time import hour_start
from sap.files.context import LoadContext, Row, RowError
from sap.files.models import Load
from sap.registry.columns import find_border
from sap.registry.models import DIRECTION
from sap.web.api.base import AmountField, SapSerializer

ORIGIN = ("source", "source_row")
USERS = ("sent_by", "decided_by")
MOST_PERIODS = 10_000


class WayFields(serializers.Serializer):
    """Gives `direction` in place of these three."""

    from_zone = serializers.CharField()
    to_zone = serializers.CharField()
    border = serializers.CharField(default="", help_text="Needed only where two borders join the same zones.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        row = Row({name: attrs.pop(name.removesuffix("_id")) for name in DIRECTION}, "", None)
        try:
            find_border(row, LoadContext(Load()))
        except RowError as error:
            raise serializers.ValidationError({"border": error.cause}) from None
        return {**attrs, "direction": Direction(*row.values.values())}


class ShownWay(serializers.Serializer):
    from_zone = serializers.CharField(source="direction.from_zone")
    to_zone = serializers.CharField(source="direction.to_zone")
    border = serializers.CharField(source="direction.border")


class HourField(serializers.DateTimeField):
    def to_representation(self, value: Any) -> Any:
        return super().to_representation(hour_start(value))


class BandSerializer(serializers.Serializer):
    start = HourField()
    end = HourField(help_text="Excluded.")
    mw = serializers.IntegerField(min_value=0, max_value=MOST_MW)


class HoldingSerializer(ShownWay):
    participant = serializers.CharField()
    auction = serializers.CharField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    mw = serializers.IntegerField()
    price = AmountField()


class ReturnSerializer(SapSerializer):
    class Meta:
        model = models.Return
        exclude = ORIGIN


class NewReturnSerializer(WayFields):
    auction = serializers.PrimaryKeyRelatedField(queryset=Auction.objects.all())
    to_auction = serializers.PrimaryKeyRelatedField(queryset=Auction.objects.all())
    mw = serializers.IntegerField(min_value=0, max_value=MOST_MW, help_text="0 cancels the return.")
    outside_reductions = serializers.BooleanField(default=False)


class TransferSerializer(SapSerializer):
    class Meta:
        model = models.Transfer
        exclude = ORIGIN


class TransferRequestSerializer(SapSerializer):
    code = serializers.CharField()
    periods = BandSerializer(source="bands", many=True)

    class Meta:
        model = models.TransferRequest
        exclude = (*USERS, "profile")


class NewTransferSerializer(WayFields):
    auction = serializers.PrimaryKeyRelatedField(queryset=Auction.objects.all())
    transferee = serializers.CharField(help_text="Its EIC or code.")
    periods = serializers.ListField(child=BandSerializer(), max_length=MOST_PERIODS)


class NominationSerializer(SapSerializer):
    class Meta:
        model = models.Nomination
        exclude = (*ORIGIN, "stated_start", "stated_end")


class NewNominationsSerializer(WayFields):
    periods = serializers.ListField(child=BandSerializer(), max_length=MOST_PERIODS)


class CurtailmentSerializer(SapSerializer):
    class Meta:
        model = models.Curtailment
        exclude = ORIGIN


class LossSerializer(serializers.Serializer):
    participant = serializers.CharField(help_text="Empty in the sums that a TSO gets.")
    start = HourField()
    end = HourField()
    lost = serializers.IntegerField()
    kept = serializers.IntegerField()
    returned = serializers.BooleanField()


class EffectSerializer(serializers.Serializer):
    losses = LossSerializer(many=True)
    returns = ReturnSerializer(many=True, help_text="That lapse.")
    transfers = TransferRequestSerializer(many=True, help_text="That lapse.")
    warning = serializers.CharField()


class CurtailmentRequestSerializer(SapSerializer):
    code = serializers.CharField()
    details_due = serializers.DateTimeField(allow_null=True)

    class Meta:
        model = models.CurtailmentRequest
        exclude = USERS


class EventSerializer(SapSerializer):
    class Meta:
        model = models.CurtailmentRequest
        fields = ("event", "limits", "alternatives")
        extra_kwargs = {"event": {"required": False}}


class NewCurtailmentRequestSerializer(WayFields, SapSerializer):
    remaining_mw = serializers.IntegerField(min_value=0, max_value=MOST_MW)

    class Meta:
        model = models.CurtailmentRequest
        fields = (
            "from_zone",
            "to_zone",
            "border",
            "start",
            "end",
            "remaining_mw",
            "reason",
            "stage",
            *EventSerializer.Meta.fields,
        )


class NoticeSerializer(SapSerializer):
    name = serializers.CharField(source="participant.name")

    class Meta:
        model = models.Notice
        exclude = ("posted_by", "removed_by", "removed_at", "removal_reason")


class NewNoticeSerializer(WayFields, SapSerializer):
    mw = serializers.IntegerField(min_value=1, max_value=MOST_MW)

    class Meta:
        model = models.Notice
        fields = ("from_zone", "to_zone", "border", "side", "first_day", "last_day", "mw", "price", "contact", "text")


class GivenReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=1000)


class HourlyRightsSerializer(ShownWay):
    right = serializers.CharField()
    mw = serializers.ListField(child=serializers.IntegerField(), help_text="For each hour of the day.")


class RightsDocumentSerializer(SapSerializer):
    entries = HourlyRightsSerializer(many=True)

    class Meta:
        model = models.RightsDocument
        exclude = ("content",)
