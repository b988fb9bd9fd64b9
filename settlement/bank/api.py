"""Bank statements, the matching queue and payouts in the API."""

from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.registry.models import Participant, Tso
from sap.web.api.base import AmountField, SapSerializer, SapViewSet
from sap.web.pages import download
from sap.web.roles import APPROVER, FINANCE, OFFICE, PARTIES, READERS
from settlement.bank.models import Line, PaymentRun, Payout, Statement
from settlement.bank.services import payouts, queue
from settlement.bank.services.matches import possible_matches
from settlement.payments.api import ReasonSerializer, answer
from settlement.payments.screens import today


class BankStatementSerializer(SapSerializer):
    class Meta:
        model = Statement
        exclude = ("fingerprint", "source")


class BankStatements(SapViewSet):
    """The camt.053 statements that were loaded."""

    queryset = Statement.objects.all()
    serializer_class = BankStatementSerializer
    roles = READERS
    filterset_fields = ("date", "account")


class BankLineSerializer(SapSerializer):
    class Meta:
        model = Line
        fields = "__all__"


class AssignmentSerializer(serializers.Serializer):
    participant = serializers.PrimaryKeyRelatedField(queryset=Participant.objects.all(), default=None)
    tso = serializers.PrimaryKeyRelatedField(queryset=Tso.objects.all(), default=None)
    invoice = serializers.CharField(default="", max_length=40)
    deposit = serializers.BooleanField(default=False)


class MatchSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=300)
    description = serializers.CharField(source="label", read_only=True)


class SplitSerializer(serializers.Serializer):
    amount = AmountField()


class BankLines(SapViewSet):
    """The transfers on the statements. Those with the status `parked` are the matching queue."""

    queryset = Line.objects.all()
    serializer_class = BankLineSerializer
    roles = READERS
    filterset_fields = ("status", "statement", "date")
    search_fields = ("name", "iban", "text")

    @extend_schema(request=AssignmentSerializer)
    @action(["post"], detail=True, write_roles=FINANCE)
    def assign(self, request: Request, **_: Any) -> Response:
        line, data = self.get_object(), self.valid(AssignmentSerializer)
        party = queue.one_party(data["participant"], data["tso"])
        queue.assign(line.pk, party, request.user, today(), number=data["invoice"], deposit=data["deposit"])
        return answer(self, line)

    @extend_schema(methods=["GET"], responses=MatchSerializer(many=True))
    @extend_schema(methods=["POST"], request=MatchSerializer)
    @action(["get", "post"], detail=True, write_roles=FINANCE, pagination_class=None, filter_backends=[])
    def matches(self, request: Request, **_: Any) -> Response:
        """Lists what the line could be, or books it as one of those."""
        line = self.get_object()
        if request.method != "POST":
            return Response(MatchSerializer(possible_matches(line), many=True).data)
        return answer(self, queue.match_with(line.pk, self.valid(MatchSerializer)["key"], request.user, today()))

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=FINANCE)
    def refund(self, request: Request, **_: Any) -> Response:
        return answer(self, queue.send_back(self.get_object().pk, request.user))

    @extend_schema(request=SplitSerializer)
    @action(["post"], detail=True, write_roles=FINANCE)
    def split(self, request: Request, **_: Any) -> Response:
        return answer(self, queue.split_line(self.get_object().pk, self.valid(SplitSerializer)["amount"], request.user))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=FINANCE)
    def own(self, request: Request, **_: Any) -> Response:
        line, reason = self.get_object(), self.valid(ReasonSerializer)["reason"]
        return answer(self, queue.book_as_own(line.pk, reason, request.user, today()))

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True, write_roles=FINANCE)
    def undo(self, request: Request, **_: Any) -> Response:
        line, reason = self.get_object(), self.valid(ReasonSerializer)["reason"]
        return answer(self, queue.undo_match(line.pk, reason, request.user, today()))


class PaymentRunSerializer(SapSerializer):
    class Meta:
        model = PaymentRun
        exclude = ("file",)


class NewPaymentRunSerializer(serializers.Serializer):
    execution = serializers.DateField(default=None)
    due_by = serializers.DateField(default=None)


class PaymentRuns(SapViewSet):
    """Payouts that one person prepares and a second approves."""

    queryset = PaymentRun.objects.defer("file")
    serializer_class = PaymentRunSerializer
    roles, write_roles = READERS, FINANCE
    filterset_fields = ("status",)

    @extend_schema(request=NewPaymentRunSerializer)
    def create(self, request: Request) -> Response:
        run = payouts.prepare_run(request.user, timezone.now(), **self.valid(NewPaymentRunSerializer))
        return answer(self, run, created=True)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=APPROVER)
    def approve(self, request: Request, **_: Any) -> Response:
        return answer(self, payouts.approve_run(self.get_object().pk, request.user, timezone.now()))

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def cancel(self, request: Request, **_: Any) -> Response:
        run = self.get_object()
        payouts.cancel_run(run.pk, request.user, timezone.now())
        return answer(self, run)

    @extend_schema(responses={(200, "application/xml"): bytes})
    @action(["get"], detail=True, roles=OFFICE)
    def file(self, request: Request, **_: Any) -> HttpResponse:
        """The pain.001 file of an approved run."""
        run = self.get_object()
        return download(payouts.file_of_run(run), f"{run}.xml")


class PayoutSerializer(SapSerializer):
    end_to_end = serializers.CharField(source="__str__", read_only=True)

    class Meta:
        model = Payout
        exclude = ("note", "refunds")


class Payouts(SapViewSet):
    """Transfers to participants and TSOs."""

    queryset = Payout.objects.all()
    serializer_class = PayoutSerializer
    roles = READERS | PARTIES
    participant_field, tso_field = "participant", "tso"
    filterset_fields = ("status", "participant", "tso")
