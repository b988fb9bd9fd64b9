from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.auctions import models
from clearing.auctions.api import serializers
from clearing.auctions.services import announcing, bidding, contesting
from clearing.auctions.services.results import own_results
from sap.core.errors import Refusal
from sap.registry.models import Participant
from sap.web.access import has_role, participant_of
from sap.web.api.base import SapViewSet
from sap.web.roles import APPROVER, FINANCE, NOBODY, OFFICE, PARTICIPANT, READERS, SIGNED_IN


class Auctions(SapViewSet):
    """The calendar, and what staff decide about an auction."""

    queryset = models.Auction.objects.order_by("-bidding_closes", "code")
    serializer_class = serializers.AuctionSerializer
    roles, shared = SIGNED_IN, True
    filterset_fields = ("method", "status")

    def _now_stands(self) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=None)
    @action(["post"], True, "publish-provisional", write_roles=FINANCE)
    def publish_provisional(self, request: Request, pk: str) -> Response:
        announcing.publish_provisional(self.get_object().code, request.user, timezone.now())
        return self._now_stands()

    @extend_schema(request=None)
    @action(["post"], True, "publish-final", write_roles=FINANCE)
    def publish_final(self, request: Request, pk: str) -> Response:
        announcing.publish_final(self.get_object().code, request.user, timezone.now())
        return self._now_stands()

    @extend_schema(request=serializers.PostponementSerializer)
    @action(["post"], True, write_roles=OFFICE)
    def postpone(self, request: Request, pk: str) -> Response:
        auction, data = self.get_object(), self.valid(serializers.PostponementSerializer)
        times = data["bidding_opens"], data["bidding_closes"]
        announcing.postpone(auction.code, *times, data["reason"], request.user, timezone.now())
        return self._now_stands()

    @extend_schema(request=serializers.AuctionReasonSerializer)
    @action(["post"], True, write_roles=APPROVER)
    def cancel(self, request: Request, pk: str) -> Response:
        auction, data = self.get_object(), self.valid(serializers.AuctionReasonSerializer)
        announcing.cancel(auction.code, data["reason"], request.user, timezone.now())
        return self._now_stands()

    @extend_schema(responses=serializers.OwnResultSerializer(many=True))
    @action(["get"], True, "own-results", roles=PARTICIPANT, pagination_class=None, filterset_fields=())
    def own_results(self, request: Request, pk: str) -> Response:
        """What you won and owe, what became of each bid, and what set each price (HAR 36(3))."""
        results = own_results(self.get_object(), participant_of(request.user))
        return Response(serializers.OwnResultSerializer(results, many=True).data)


class OwnRows(SapViewSet):
    roles = READERS | PARTICIPANT
    participant_field = "participant"
    filterset_fields: Any = ("auction", "participant", "border")


class SealedRows(OwnRows):
    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        return rows if has_role(self.request.user, PARTICIPANT) else rows.filter(models.unsealed(timezone.now()))


class Bids(SealedRows):
    """The bids that stand. Staff see them only after closure. To change them, post a submission."""

    queryset = models.Bid.objects.all()
    serializer_class = serializers.BidSerializer


class Submissions(SealedRows):
    """Bids as received, each set with its acknowledgement or refusal."""

    queryset = models.Submission.objects.all()
    serializer_class = serializers.SubmissionSerializer
    write_roles = PARTICIPANT
    lookup_field = "number"
    filterset_fields = ("auction", "participant")

    def _submit(self, data: dict[str, Any], participant: Participant, **how: str) -> models.Submission:
        bids = dict(map(serializers.ladder_of, data["directions"]))
        if len(bids) < len(data["directions"]):
            raise Refusal("A direction is named twice.", "Give all its bids together.")
        return bidding.submit_bids(
            data["auction"], participant, bids, user=self.request.user, now=timezone.now(), **how
        )

    @extend_schema(request=serializers.NewSubmissionSerializer)
    def create(self, request: Request) -> Response:
        """Replaces your bids on the directions named, all or nothing. The answer is the acknowledgement (HAR 32)."""
        submission = self._submit(self.valid(serializers.NewSubmissionSerializer), participant_of(request.user))
        return Response(self.get_serializer(submission).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.OnBehalfSerializer, responses={201: serializers.OnBehalfReceiptSerializer})
    @action(["post"], False, "on-behalf", roles=NOBODY, write_roles=FINANCE)
    def on_behalf(self, request: Request) -> Response:
        """The fallback for data exchange (HAR 50)."""
        data, channel = self.valid(serializers.OnBehalfSerializer), models.Submission.Channel.ON_BEHALF
        submission = self._submit(data, data["participant"], channel=channel, request=data["request"])
        return Response(serializers.OnBehalfReceiptSerializer(submission).data, status.HTTP_201_CREATED)


class DefaultBids(OwnRows):
    """Your default bids (HAR 33). Staff never see them."""

    queryset = models.DefaultBid.objects.all()
    serializer_class = serializers.DefaultBidSerializer
    roles = write_roles = PARTICIPANT
    filterset_fields = ("timeframe", "border")

    @extend_schema(request=serializers.NewDefaultBidsSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Replaces or cancels them for one timeframe and direction."""
        data = self.valid(serializers.NewDefaultBidsSerializer)
        direction, ladder = serializers.ladder_of(data)
        bidding.set_default_bids(participant_of(request.user), data["timeframe"], direction, ladder, timezone.now())
        return Response(status=status.HTTP_204_NO_CONTENT)


class Allocations(OwnRows):
    """What was won in the auctions that stand."""

    queryset = models.Allocation.objects.filter(auction__status=models.Auction.Status.CLEARED)
    serializer_class = serializers.AllocationSerializer


class RejectedBids(OwnRows):
    """Bids excluded at closure, for `capacity`, for `credit`, or because the bidder was `suspended`."""

    queryset = models.RejectedBid.objects.filter(auction__status=models.Auction.Status.CLEARED)
    serializer_class = serializers.RejectedBidSerializer


class Contestations(OwnRows):
    """HAR 37."""

    queryset = models.Contestation.objects.all()
    serializer_class = serializers.ContestationSerializer
    write_roles = PARTICIPANT
    filterset_fields = ("auction", "status")

    def create(self, request: Request) -> Response:
        data = self.valid(serializers.ContestationSerializer)
        filed = contesting.contest(
            data["auction"].code, participant_of(request.user), data, request.user, timezone.now()
        )
        return Response(self.get_serializer(filed).data, status.HTTP_201_CREATED)

    def _decide(self, upheld: bool) -> Response:
        contestation, data = self.get_object(), self.valid(serializers.AuctionReasonSerializer)
        contesting.decide(contestation.pk, upheld, data["reason"], self.request.user, timezone.now())
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=serializers.AuctionReasonSerializer)
    @action(["post"], True, write_roles=OFFICE)
    def reject(self, request: Request, pk: str) -> Response:
        return self._decide(upheld=False)

    @extend_schema(request=serializers.AuctionReasonSerializer)
    @action(["post"], True, write_roles=APPROVER)
    def uphold(self, request: Request, pk: str) -> Response:
        """Cancels the auction, with your reason as the published one (HAR 52(3))."""
        return self._decide(upheld=True)
