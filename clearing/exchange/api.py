"""IEC 62325 documents over the API: XML in, XML out."""

from typing import IO, Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import BaseParser
from rest_framework.request import Request

from clearing.exchange.models import Message
from clearing.exchange.services.parties import participant_named
from clearing.exchange.services.publishing import allocation_result, rights_file
from clearing.exchange.services.receiving import receive
from clearing.exchange.views import readable_messages
from sap.files.reading import limits
from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.web.access import has_role, participant_of
from sap.web.api.base import SapSerializer, SapView, SapViewSet
from sap.web.pages import download
from sap.web.roles import FINANCE, PARTICIPANT, READERS

XML = "application/xml"
ONE_DOCUMENT = {(200, XML): OpenApiTypes.BINARY}
WHOSE = OpenApiParameter("participant", description="For staff: whose document, by code or EIC.")


class RawBody(BaseParser):
    media_type = "*/*"

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        return stream.read(limits.MESSAGE_BYTES + 1)


class XmlView(SapView):
    roles = READERS | PARTICIPANT

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may ask for XML; errors still come as JSON."""
        return super().perform_content_negotiation(request, force=True)

    def own_participant(self) -> Participant | None:
        return participant_of(self.request.user) if has_role(self.request.user, PARTICIPANT) else None

    def subject(self) -> Participant:
        return self.own_participant() or participant_named(self.request.query_params.get("participant", ""))


def _found(file: Blob | None) -> HttpResponse:
    if not file:
        raise Http404
    return download(file.data, file.name)


class MessageSerializer(SapSerializer):
    class Meta:
        model = Message
        exclude = ("user", "auctions", "content", "acknowledgement")


class Messages(XmlView, SapViewSet):
    """Bid and schedule documents (IEC 62325-451). A participant sees its own; staff see bids after closure."""

    queryset = Message.objects.none()
    serializer_class = MessageSerializer
    parser_classes = (RawBody,)
    write_roles = FINANCE | PARTICIPANT
    filterset_fields = ("participant", "kind", "mrid", "accepted")

    def get_queryset(self) -> QuerySet[Message]:
        return readable_messages(self.request.user)

    @extend_schema(
        request={XML: OpenApiTypes.BINARY}, responses={(code, XML): OpenApiTypes.BINARY for code in (201, 400)}
    )
    def create(self, request: Request) -> HttpResponse:
        """The body is the document. The answer is its acknowledgement, also when it is rejected."""
        body: Any = request.data
        blob = Blob("document", body if isinstance(body, bytes) else b"")
        message = receive(blob, sender=self.own_participant(), user=request.user, now=timezone.now())
        code = status.HTTP_201_CREATED if message.accepted else status.HTTP_400_BAD_REQUEST
        return HttpResponse(message.answer.data, XML, code)

    @extend_schema(responses=ONE_DOCUMENT)
    @action(["get"], detail=True)
    def acknowledgement(self, request: Request, **_: Any) -> HttpResponse:
        return _found(self.get_object().answer)

    @extend_schema(responses=ONE_DOCUMENT)
    @action(["get"], detail=True)
    def original(self, request: Request, **_: Any) -> HttpResponse:
        return _found(self.get_object().original)


class AllocationResult(XmlView):
    @extend_schema(parameters=[WHOSE], responses=ONE_DOCUMENT)
    def get(self, request: Request, auction: str) -> HttpResponse:
        """What the participant won in a closed auction; 404 if it did not take part."""
        return _found(allocation_result(auction, self.subject(), timezone.now()))


class RightsDocument(XmlView):
    @extend_schema(parameters=[WHOSE], responses=ONE_DOCUMENT)
    def get(self, request: Request, day: str) -> HttpResponse:
        """The participant's MW in each hour of a delivery day (HAR 47); 404 if it holds none."""
        delivery_day = serializers.DateField().run_validation(day)
        return _found(rights_file(delivery_day, self.subject(), timezone.now()))
