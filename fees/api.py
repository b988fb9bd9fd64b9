"""Fee reports and the council's acts in the API."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fees.access import REVIEWERS, reports_for, seat_of, sharings_for
from fees.forms import LONGEST_TEXT
from fees.models import Ballot, Discrepancy, FeeLine, PoolSharing, Report, Vote
from fees.rules.figures import Place
from fees.services import drafting, review, voting
from fees.services.pools import share_costs
from fees.services.record import ballot_record, discrepancy_record
from fees.services.standing import read_standing
from sap.core.market_time import FIRST_YEAR, LAST_YEAR
from sap.core.money import plain
from sap.web.api.base import AmountField, SapSerializer, SapViewSet
from sap.web.roles import COUNCIL, FINANCE, OFFICE, TSO


def _text(*, required: bool = False) -> serializers.CharField:
    optional: dict[str, Any] = {} if required else {"default": "", "allow_blank": True}
    return serializers.CharField(max_length=LONGEST_TEXT, **optional)


class FeeReportSerializer(SapSerializer):
    state = serializers.SerializerMethodField()
    total = AmountField(read_only=True)
    fees = serializers.SerializerMethodField(help_text="By TSO and task.")

    class Meta:
        model = Report
        fields = ("id", "year", "version", "kind", "effective", "justification", "document", "state", "total", "fees")

    def get_state(self, report: Report) -> str:
        return read_standing(report, timezone.localdate()).value

    def get_fees(self, report: Report) -> dict[str, dict[str, str]]:
        return {tso: {task: plain(fee) for task, fee in fees.items()} for tso, fees in report.fees.items()}


class NewFeeReportSerializer(serializers.Serializer):
    year = serializers.IntegerField(min_value=FIRST_YEAR, max_value=LAST_YEAR)
    effective = serializers.DateField(default=None, allow_null=True, help_text="Of an extraordinary update.")
    justification = _text()
    reconcile = serializers.BooleanField(default=False)


class DiscrepancySerializer(SapSerializer):
    record = serializers.SerializerMethodField()

    class Meta:
        model = Discrepancy
        fields = ("id", "report", "record")

    def get_record(self, discrepancy: Discrepancy) -> dict[str, Any]:
        return discrepancy_record(discrepancy)


class NewDiscrepancySerializer(serializers.Serializer):
    tso = _text()
    task = _text()
    item = _text()
    figure = serializers.CharField(help_text="Its label at that place, such as `Yearly fee of APG`.")
    text = _text(required=True)


class FeeAnswerSerializer(serializers.Serializer):
    upheld = serializers.BooleanField()
    text = _text(required=True)


class BallotSerializer(SapSerializer):
    record = serializers.SerializerMethodField()

    class Meta:
        model = Ballot
        fields = ("id", "report", "subject", "round", "record")

    def get_record(self, ballot: Ballot) -> dict[str, Any]:
        return ballot_record(ballot)


class NewBallotSerializer(serializers.Serializer):
    subject = serializers.ChoiceField(Ballot.Subject.choices, default=Ballot.Subject.REPORT.value)
    last_day = serializers.DateField(default=None, allow_null=True)
    advice = _text()


class VoteSerializer(serializers.Serializer):
    choice = serializers.ChoiceField(Vote.Choice.choices)
    comment = _text()


class FeeLineSerializer(SapSerializer):
    class Meta:
        model = FeeLine
        fields = ("id", "document", "tso", "year", "name", "amount")


class PoolSharingSerializer(SapSerializer):
    shares = serializers.DictField(child=AmountField(), read_only=True)

    class Meta:
        model = PoolSharing
        fields = ("id", "pool", "version", "document", "shares")


class CouncilViewSet(SapViewSet):
    roles = REVIEWERS
    shared = True

    @property
    def acting(self) -> dict[str, Any]:
        return {"now": timezone.now(), "user": self.request.user}


class FeeReports(CouncilViewSet):
    """Versions of the fee application reports. A council member sees those that were proposed."""

    queryset = Report.objects.none()
    serializer_class = FeeReportSerializer
    write_roles = FINANCE
    filterset_fields = ("year", "kind")

    def get_queryset(self) -> QuerySet[Report]:
        return reports_for(self.request.user)

    @extend_schema(request=NewFeeReportSerializer)
    def create(self, request: Request) -> Response:
        data = self.valid(NewFeeReportSerializer)
        if data.pop("reconcile"):
            report = drafting.reconcile(data["year"], justification=data["justification"], **self.acting)
        else:
            report = drafting.draft(**data, **self.acting)
        return Response(FeeReportSerializer(self.get_queryset().get(pk=report.pk)).data, 201)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def propose(self, request: Request, pk: str) -> Response:
        review.propose(self.get_object(), **self.acting)
        return self.retrieve(request)

    @extend_schema(request=NewDiscrepancySerializer, responses={201: DiscrepancySerializer})
    @action(["post"], detail=True, write_roles=COUNCIL)
    def notify(self, request: Request, pk: str) -> Response:
        report, data = self.get_object(), self.valid(NewDiscrepancySerializer)
        place = Place(*map(data.pop, Place._fields))
        made = review.notify_discrepancy(report, place, tso=seat_of(request.user), **data, **self.acting)
        return Response(DiscrepancySerializer(made).data, 201)

    @extend_schema(request=NewBallotSerializer, responses={201: BallotSerializer})
    @action(["post"], detail=True, write_roles=OFFICE, url_path="open-vote")
    def open_vote(self, request: Request, pk: str) -> Response:
        ballot = voting.open_vote(self.get_object(), **self.valid(NewBallotSerializer), **self.acting)
        return Response(BallotSerializer(ballot).data, 201)


class Discrepancies(CouncilViewSet):
    queryset = Discrepancy.objects.select_related("report", "by", "answer__by")
    serializer_class = DiscrepancySerializer
    filterset_fields = ("report", "tso")

    @extend_schema(request=FeeAnswerSerializer)
    @action(["post"], detail=True, write_roles=OFFICE)
    def answer(self, request: Request, pk: str) -> Response:
        review.answer(self.get_object(), **self.valid(FeeAnswerSerializer), **self.acting)
        return self.retrieve(request)


class Ballots(CouncilViewSet):
    queryset = Ballot.objects.select_related("report", "by", "outcome__by").prefetch_related("votes__by")
    serializer_class = BallotSerializer
    filterset_fields = ("report",)

    @extend_schema(request=VoteSerializer)
    @action(["post"], detail=True, write_roles=COUNCIL)
    def vote(self, request: Request, pk: str) -> Response:
        voting.cast(self.get_object(), tso=seat_of(request.user), **self.valid(VoteSerializer), **self.acting)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def close(self, request: Request, pk: str) -> Response:
        voting.close_vote(self.get_object(), **self.acting)
        return self.retrieve(request)


class FeeLines(SapViewSet):
    """The lines of the invoices to TSOs."""

    queryset = FeeLine.objects.all()
    serializer_class = FeeLineSerializer
    roles = REVIEWERS | TSO
    tso_field = "tso"
    filterset_fields = ("year", "tso")


class PoolSharings(CouncilViewSet):
    """The reports of the balancing cost pools. A POST shares those that have changed."""

    queryset = PoolSharing.objects.none()
    serializer_class = PoolSharingSerializer
    roles = REVIEWERS | TSO
    write_roles = FINANCE

    def get_queryset(self) -> QuerySet[PoolSharing]:
        return sharings_for(self.request.user)

    @extend_schema(request=None, responses={201: PoolSharingSerializer(many=True)})
    def create(self, request: Request) -> Response:
        return Response(PoolSharingSerializer(share_costs(**self.acting), many=True).data, 201)
