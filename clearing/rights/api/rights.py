"""Holdings, and what participants do with them."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.rights import models
from clearing.rights.api import serializers as shapes
from clearing.rights.services import transfers
from clearing.rights.services.documents import rights_document
from clearing.rights.services.holdings import Source, holdings_over, hours_from
from clearing.rights.services.lapsing import lapse_unconfirmed
from clearing.rights.services.nominations import submit_nominations
from clearing.rights.services.notices import board, post_notice, remove_notice
from clearing.rights.services.returns import notify_return
from clearing.rights.views.holdings import asked_day
from sap.registry.models import DIRECTION
from sap.web.access import has_role, participant_of
from sap.web.api.base import PERIOD, SapViewSet, ScopedViewSet, exact
from sap.web.lists import PeriodForm
from sap.web.roles import OFFICE, PARTICIPANT, READERS

CHANNEL = "the API"
BY_TIME = {"start": ["gte", "lt"], "end": ["gt", "lte"]}


class OwnRights(SapViewSet):
    roles = READERS | PARTICIPANT
    participant_field = "participant"

    def source(self, data: dict[str, Any]) -> Source:
        return Source(participant_of(self.request.user).code, data["auction"].pk, data["direction"])

    def created(self, row: Any) -> Response:
        return Response(self.get_serializer(row).data, status.HTTP_201_CREATED)


class Holdings(ScopedViewSet):
    """Rights won, less returns, plus and minus transfers, before any curtailment; by default from today on."""

    serializer_class = shapes.HoldingSerializer
    roles = READERS | PARTICIPANT
    filter_backends = ()

    @extend_schema(parameters=PERIOD)
    def list(self, request: Request) -> Response:
        holder = "" if has_role(request.user, READERS) else participant_of(request.user).code
        days = PeriodForm({"first": timezone.localdate(), **request.query_params.dict()}).days()
        rows: Any = holdings_over(hours_from(*days), holder)
        return self.get_paginated_response(self.get_serializer(self.paginate_queryset(rows), many=True).data)


class Returns(OwnRights):
    """Rights given back to be sold in a later auction."""

    queryset = models.Return.objects.all()
    serializer_class = shapes.ReturnSerializer
    write_roles = PARTICIPANT
    filterset_fields = ("participant", "auction", "to_auction", "border", "status")

    @extend_schema(request=shapes.NewReturnSerializer, responses={201: shapes.ReturnSerializer, 204: None})
    def create(self, request: Request) -> Response:
        """Notifies a return, or changes it, until the later auction's deadline."""
        data = self.valid(shapes.NewReturnSerializer)
        terms = {"mw": data["mw"], "outside_reductions": data["outside_reductions"], "channel": CHANNEL}
        row = notify_return(self.source(data), data["to_auction"].pk, **terms, user=request.user, now=timezone.now())
        return self.created(row) if row else Response(status=status.HTTP_204_NO_CONTENT)


class BetweenTwo(OwnRights):
    shared = True

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        if not has_role(self.request.user, PARTICIPANT):
            return rows if has_role(self.request.user, READERS) else rows.none()
        own = participant_of(self.request.user)
        return rows.filter(Q(transferor=own) | Q(transferee=own))


class Transfers(BetweenTwo):
    """Transfers that are in effect."""

    queryset = models.Transfer.objects.all()
    serializer_class = shapes.TransferSerializer
    filterset_fields = {**exact("transferor", "transferee", "auction", "border"), **BY_TIME}


def _periods(data: dict[str, Any]) -> list[transfers.Period]:
    return [(period["start"], period["end"], period["mw"]) for period in data["periods"]]


class TransferRequests(BetweenTwo):
    """Transfers as notified. One lapses unless the transferee confirms it by `confirm_by`."""

    queryset = models.TransferRequest.objects.all()
    serializer_class = shapes.TransferRequestSerializer
    write_roles = PARTICIPANT
    filterset_fields = ("transferor", "transferee", "auction", "border", "status")

    def initial(self, request: Request, *arguments: Any, **options: Any) -> None:
        super().initial(request, *arguments, **options)
        lapse_unconfirmed(timezone.now())

    @extend_schema(request=shapes.NewTransferSerializer, responses={201: shapes.TransferRequestSerializer})
    def create(self, request: Request) -> Response:
        data = self.valid(shapes.NewTransferSerializer)
        terms = self.source(data), data["transferee"], _periods(data)
        return self.created(transfers.notify_transfer(*terms, user=request.user, now=timezone.now()))

    def _answer(self, answer: Callable[..., models.TransferRequest]) -> Response:
        user = self.request.user
        row = answer(self.get_object().pk, participant_of(user).code, user=user, now=timezone.now())
        return Response(self.get_serializer(row).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def confirm(self, request: Request, **_: Any) -> Response:
        """By the transferee."""
        return self._answer(transfers.confirm_transfer)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def decline(self, request: Request, **_: Any) -> Response:
        """By the transferee."""
        return self._answer(transfers.decline_transfer)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, **_: Any) -> Response:
        """By the transferor, until it is confirmed."""
        return self._answer(transfers.withdraw_transfer)


class Nominations(OwnRights):
    """Physical rights that are used."""

    queryset = models.Nomination.objects.all()
    serializer_class = shapes.NominationSerializer
    write_roles = PARTICIPANT
    filterset_fields = {**exact("participant", "border"), **BY_TIME}

    @extend_schema(request=shapes.NewNominationsSerializer, responses={204: None})
    def create(self, request: Request) -> Response:
        """Replaces what was nominated for these periods, until 08:30 on the day before delivery."""
        data = self.valid(shapes.NewNominationsSerializer)
        periods = [(data["direction"], *period) for period in _periods(data)]
        submit_nominations(participant_of(request.user), periods, user=request.user, now=timezone.now(), source=CHANNEL)
        return Response(status=status.HTTP_204_NO_CONTENT)


class RightsDocuments(OwnRights):
    """Each version of the daily rights document that was sent."""

    queryset = models.RightsDocument.objects.all()
    serializer_class = shapes.RightsDocumentSerializer
    filterset_fields = ("participant", "day")

    @extend_schema(parameters=[OpenApiParameter("day", date)], responses=shapes.HourlyRightsSerializer(many=True))
    @action(detail=False, roles=PARTICIPANT, pagination_class=None, filter_backends=())
    def current(self, request: Request) -> Response:
        """Your rights for a day, by default today, as they now stand."""
        day = asked_day(request.query_params, timezone.localdate())
        entries = rights_document(participant_of(request.user).code, day)
        return Response(shapes.HourlyRightsSerializer(entries, many=True).data)


class Notices(OwnRights):
    """The notice board: who would buy or sell. It binds nobody."""

    queryset = models.Notice.objects.all()
    serializer_class = shapes.NoticeSerializer
    write_roles = PARTICIPANT
    filterset_fields = ("participant", "border", "side")

    def get_queryset(self) -> QuerySet[Any]:
        rows = board(timezone.localdate())
        return rows.filter(participant=participant_of(self.request.user)) if self.action == "destroy" else rows

    @extend_schema(request=shapes.NewNoticeSerializer, responses={201: shapes.NoticeSerializer})
    def create(self, request: Request) -> Response:
        data = self.valid(shapes.NewNoticeSerializer)
        way = dict(zip(DIRECTION, data.pop("direction"), strict=True))
        notice = models.Notice(participant=participant_of(request.user), **way, **data)
        return self.created(post_notice(notice, user=request.user, now=timezone.now()))

    def destroy(self, request: Request, **_: Any) -> Response:
        """Takes your own notice down."""
        remove_notice(self.get_object().pk, user=request.user, now=timezone.now())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=shapes.GivenReasonSerializer, responses={204: None})
    @action(["post"], detail=True, write_roles=OFFICE)
    def remove(self, request: Request, **_: Any) -> Response:
        """By the platform, which tells the author why."""
        pk, reason = self.get_object().pk, self.valid(shapes.GivenReasonSerializer)["reason"]
        remove_notice(pk, user=request.user, now=timezone.now(), reason=reason)
        return Response(status=status.HTTP_204_NO_CONTENT)
