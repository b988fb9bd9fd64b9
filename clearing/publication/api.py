"""The public pages as data."""

from typing import Any

from django.http import Http404
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.auctions.api.serializers import DIRECTION, AuctionSerializer, PricePartSerializer
from clearing.auctions.models import Auction, Notice, Result
from clearing.auctions.services.offers import offers_of
from clearing.auctions.services.results import certificate_of, income_by_zone, public_results
from clearing.publication import services
from clearing.rights.models import Curtailment
from sap.registry.models import Border
from sap.registry.services import working_days
from sap.web.api.base import AmountField, SapSerializer, SapViewSet
from sap.web.roles import ANYONE

VOLUMES = ("offered_mw", "returned_mw", "requested_mw", "allocated_mw")


class PublicResultSerializer(SapSerializer):
    class Meta:
        model = Result
        fields = ("id", "auction", *DIRECTION, *VOLUMES, "price", "income")


class CurvePointSerializer(serializers.Serializer):
    price = AmountField()
    mw = serializers.IntegerField()

    def to_representation(self, instance: Any) -> Any:
        return super().to_representation(dict(zip(("price", "mw"), instance, strict=True)))


class DirectionResultSerializer(serializers.Serializer):
    result = PublicResultSerializer()
    arriving_mw = serializers.FloatField(help_text="The allocated MW after losses.")
    bidders = serializers.IntegerField()
    winners = serializers.ListField(child=serializers.CharField())
    bids = CurvePointSerializer(many=True)
    price_parts = PricePartSerializer(many=True)


class AuctionResultsSerializer(serializers.Serializer):
    auction = AuctionSerializer()
    directions = DirectionResultSerializer(many=True)
    income_by_zone = serializers.DictField(child=AmountField())


class PublicReductionSerializer(serializers.Serializer):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    mw = serializers.IntegerField()


class PublicOfferSerializer(serializers.Serializer):
    from_zone = serializers.CharField(source="offer.from_zone_id")
    to_zone = serializers.CharField(source="offer.to_zone_id")
    border = serializers.CharField(source="offer.border_id")
    right = serializers.CharField(source="offer.border.right")
    credit_price_cap = AmountField(source="offer.credit_price_cap", allow_null=True)
    provisional_mw = serializers.IntegerField(source="offer.mw", allow_null=True)
    returned_mw = serializers.IntegerField(allow_null=True, help_text="Empty until the specification is final.")
    mw = serializers.IntegerField(allow_null=True, help_text="Empty where the direction has no bound of its own.")
    reductions = PublicReductionSerializer(many=True)


class PublicNoticeSerializer(SapSerializer):
    class Meta:
        model = Notice
        fields = ("kind", "published_at", "text")


class SpecificationSerializer(serializers.Serializer):
    auction = AuctionSerializer()
    is_final = serializers.BooleanField()
    results_on = serializers.DateField(source="timetable.results_on")
    contest_until = serializers.DateField(source="timetable.contest_until")
    offers = PublicOfferSerializer(many=True, help_text="None while the auction is only planned.")
    notices = PublicNoticeSerializer(many=True, source="auction.notices")


class PublicConstraintSerializer(serializers.Serializer):
    kind = serializers.CharField(help_text="offer, limit or cnec.")
    name = serializers.CharField()
    margin_mw = serializers.FloatField()
    members = serializers.ListField(child=serializers.CharField())
    ptdfs = serializers.DictField(child=serializers.FloatField())
    capacity_mw = serializers.FloatField(allow_null=True, help_text="With returns. Empty until there are results.")
    flow_mw = serializers.FloatField(allow_null=True)
    shadow_price_cents = serializers.FloatField(allow_null=True)


class PublicCurtailmentSerializer(SapSerializer):
    class Meta:
        model = Curtailment
        fields = (
            *("code", *DIRECTION, "start", "end", "remaining_mw"),
            *("reason", "stage", "invoked_by", "notified", "description"),
        )


class PublicBorderSerializer(SapSerializer):
    class Meta:
        model = Border
        exclude = ("source", "source_row")


class PublicViewSet(SapViewSet):
    roles, shared = ANYONE, True
    authentication_classes = ()


class PublicAuctions(PublicViewSet):
    """The auction calendar (HAR 27(4))."""

    queryset = services.calendar()
    serializer_class = AuctionSerializer
    filterset_fields: Any = {"method": ["exact"], "status": ["exact"], "first_day": ["gte", "lte"]}

    @extend_schema(responses=SpecificationSerializer)
    @action(["get"], True)
    def specification(self, request: Request, pk: str) -> Response:
        """HAR 29."""
        auction, now = self.get_object(), timezone.now()
        is_final = auction.final_offer_known(now)
        data = {
            "auction": auction,
            "is_final": is_final,
            "timetable": auction.timetable(working_days()),
            "offers": _offers(auction, is_final) if services.is_specified(auction, now) else [],
        }
        return Response(SpecificationSerializer(data).data)

    @extend_schema(responses=AuctionResultsSerializer)
    @action(["get"], True)
    def results(self, request: Request, pk: str) -> Response:
        """With the bid curves and the winners' names (HAR 36(2)). Not found while there are none."""
        auction = self.get_object()
        if not (directions := public_results(auction)):
            raise Http404
        data = {"auction": auction, "directions": directions.values(), "income_by_zone": income_by_zone(auction)}
        return Response(AuctionResultsSerializer(data).data)

    @extend_schema(responses=PublicConstraintSerializer(many=True))
    @action(["get"], True, filterset_fields=())
    def constraints(self, request: Request, pk: str) -> Response:
        """Limits and CNECs; after clearing, with shadow prices and flows (SAP 40(6))."""
        rows: Any = services.constraints_of(self.get_object(), timezone.now())
        return self.get_paginated_response(PublicConstraintSerializer(self.paginate_queryset(rows), many=True).data)

    @extend_schema(responses=dict)
    @action(["get"], True)
    def certificate(self, request: Request, pk: str) -> Response:
        """A joint auction's proof of optimality, for `sap check-certificate`."""
        if (proof := certificate_of(self.get_object())) is None:
            raise Http404
        return Response(proof)


def _offers(auction: Auction, is_final: bool) -> list[dict[str, Any]]:
    reductions = list(auction.reductions.order_by("start"))
    return [
        {
            "offer": offered.offer,
            "returned_mw": offered.returned.mw if is_final else None,
            "mw": offered.final_mw if is_final else offered.offer.mw,
            "reductions": [
                {"start": row.start, "end": row.end, "mw": offered.final_mw_in(row) if is_final else row.mw}
                for row in reductions
                if row.direction == direction
            ],
        }
        for direction, offered in offers_of(auction).items()
    ]


class PublicResults(PublicViewSet):
    """Each direction of each auction whose results stand."""

    queryset = services.results()
    serializer_class = PublicResultSerializer
    filterset_fields = ("auction", *DIRECTION)


class PublicCurtailments(PublicViewSet):
    """SAP 44(4)."""

    queryset = Curtailment.objects.none()
    serializer_class = PublicCurtailmentSerializer
    filterset_fields = {"border": ["exact"], "reason": ["exact"], "start": ["gte", "lte"]}

    def get_queryset(self) -> Any:
        return services.curtailments(timezone.now())


class PublicBorders(PublicViewSet):
    """The borders, with the kind of right and the cap on compensation (HAR annex 1)."""

    queryset = Border.objects.all()
    serializer_class = PublicBorderSerializer
    filterset_fields = ("region", "right", "cap")
