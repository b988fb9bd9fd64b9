"""The ledger in the API."""

from typing import Any

from django.db.models import QuerySet, Sum
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from sap.ledger import reports
from sap.ledger.models import Posting
from sap.web.access import party_of
from sap.web.api.base import PERIOD, AmountField, SapSerializer, SapView, ScopedViewSet, exact
from sap.web.lists import PeriodForm
from sap.web.roles import PARTIES, READERS


class PostingSerializer(SapSerializer):
    date = serializers.DateField(source="entry.date")
    document = serializers.CharField(source="entry.document")
    memo = serializers.CharField(source="entry.memo")

    class Meta:
        model = Posting
        fields = ("id", "entry", "date", "document", "account", "party", "amount", "memo")


class Postings(ScopedViewSet):
    queryset = Posting.objects.select_related("entry").order_by("pk")
    roles = READERS | PARTIES

    def get_queryset(self) -> QuerySet[Any]:
        if party := party_of(self.request.user):
            return reports.party_postings().filter(party=party.ledger_key).select_related("entry").order_by("pk")
        return super().get_queryset()


class Journal(ListModelMixin, Postings):
    """Ledger postings; a debit is positive. A party sees those on its own accounts."""

    serializer_class = PostingSerializer
    filterset_fields = {**exact("account", "party", "entry__document"), "entry__date": ["gte", "lte"]}


class BalanceSerializer(serializers.Serializer):
    account = serializers.CharField()
    opening = AmountField()
    debit = AmountField()
    credit = AmountField()
    closing = AmountField()


class TrialBalance(SapView):
    """Each account over a period. A debit balance is positive."""

    roles = READERS

    @extend_schema(parameters=PERIOD, responses=BalanceSerializer(many=True))
    def get(self, request: Request) -> Response:
        rows = reports.trial_balance(*PeriodForm(request.query_params).days())
        return Response(BalanceSerializer(rows, many=True).data)


class PartyBalanceSerializer(serializers.Serializer):
    party = serializers.CharField()
    account = serializers.CharField()
    balance = AmountField()


class Balances(ListModelMixin, Postings):
    """What stands on each of a party's accounts; a debit is positive. A party sees its own."""

    serializer_class = PartyBalanceSerializer
    filterset_fields = ("account", "party")

    def get_queryset(self) -> QuerySet[Any]:
        postings = (super().get_queryset() & reports.party_postings()).order_by("party", "account")
        return postings.values("party", "account").annotate(balance=Sum("amount"))
