"""Master data in the API. It is written through /inputs/, like every input table."""

from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from sap.registry.bank_accounts import decide_bank_account
from sap.registry.models import BankAccountChange, Border, BorderShare, Participant, Tso, Zone
from sap.web.api.base import SapSerializer, SapViewSet
from sap.web.roles import APPROVER, OFFICE, PARTICIPANT, READERS, SIGNED_IN, TSO

ORIGIN = ("source", "source_row")


class ParticipantSerializer(SapSerializer):
    class Meta:
        model = Participant
        exclude = ORIGIN


class TsoSerializer(SapSerializer):
    class Meta:
        model = Tso
        exclude = ORIGIN


class ZoneSerializer(SapSerializer):
    class Meta:
        model = Zone
        exclude = ORIGIN


class BorderSerializer(SapSerializer):
    class Meta:
        model = Border
        exclude = ORIGIN


class BorderShareSerializer(SapSerializer):
    class Meta:
        model = BorderShare
        exclude = ORIGIN


class BankAccountChangeSerializer(SapSerializer):
    class Meta:
        model = BankAccountChange
        fields = "__all__"


class Participants(SapViewSet):
    """A participant sees only itself."""

    queryset = Participant.objects.all()
    serializer_class = ParticipantSerializer
    roles = READERS | PARTICIPANT
    participant_field = "code"
    filterset_fields = ("country", "pays_by")
    search_fields = ("code", "name", "eic")


class Tsos(SapViewSet):
    """A TSO sees only itself."""

    queryset = Tso.objects.all()
    serializer_class = TsoSerializer
    roles = READERS | TSO
    tso_field = "code"
    filterset_fields = ("country",)
    search_fields = ("code", "name", "eic")


class Zones(SapViewSet):
    """Bidding zones."""

    queryset = Zone.objects.all()
    serializer_class = ZoneSerializer
    roles = SIGNED_IN
    shared = True
    search_fields = ("code", "name", "eic")


class Borders(SapViewSet):
    """Allocation borders, and the rules that apply on each."""

    queryset = Border.objects.all()
    serializer_class = BorderSerializer
    roles = SIGNED_IN
    shared = True
    filterset_fields = ("region", "right", "cap", "zone_a", "zone_b")
    search_fields = ("code",)


class BorderShares(SapViewSet):
    """Sharing keys. A TSO sees its own shares."""

    queryset = BorderShare.objects.all()
    serializer_class = BorderShareSerializer
    roles = READERS | TSO
    tso_field = "tso"
    filterset_fields = ("border", "tso", "valid_from")


class BankAccountChanges(SapViewSet):
    """New bank accounts, which apply only once a second person approves them."""

    queryset = BankAccountChange.objects.all()
    serializer_class = BankAccountChangeSerializer
    roles = READERS
    filterset_fields = ("status", "table", "code")

    def _decide(self, request: Request, *, approve: bool) -> Response:
        change = decide_bank_account(self.get_object().pk, request.user, timezone.now(), approve=approve)
        return Response(self.get_serializer(change).data)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=APPROVER)
    def approve(self, request: Request, **_: Any) -> Response:
        return self._decide(request, approve=True)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=OFFICE)
    def reject(self, request: Request, **_: Any) -> Response:
        return self._decide(request, approve=False)
