"""What the apps' API modules build on."""

from datetime import date
from functools import partial
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.views import APIView

from sap.core.money import Cents, plain, to_cents
from sap.database.fields import CentsField
from sap.web.access import SAFE_METHODS, visible
from sap.web.api.idempotency import HEADER, once
from sap.web.roles import NOBODY, Roles

PERIOD = [OpenApiParameter(name, date, description="Included.") for name in ("first", "last")]  # as in PeriodForm


class AmountField(serializers.DecimalField):
    """Cents inside, a decimal string outside."""

    def __init__(self, **options: Any) -> None:
        for bound in ("min_value", "max_value", "coerce_to_string"):  # a model's bounds are in cents
            options.pop(bound, None)
        super().__init__(max_digits=15, decimal_places=2, **options)

    def to_representation(self, value: Any) -> str:
        return plain(value)

    def to_internal_value(self, data: Any) -> Cents:  # type: ignore[override]
        return to_cents(super().to_internal_value(data))


class SapSerializer(serializers.ModelSerializer):
    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, CentsField: AmountField}


def exact(*names: str) -> dict[str, list[str]]:
    """For `filterset_fields`, beside fields with other lookups."""
    return {name: ["exact"] for name in names}


class SapView(APIView):
    """Closed until it names roles. An `@action` may name its own."""

    roles: Roles = NOBODY
    write_roles: Roles = NOBODY

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)  # a file is served whatever was asked for

    def initial(self, request: Request, *arguments: Any, **options: Any) -> None:
        super().initial(request, *arguments, **options)
        method = str(request.method).lower()
        if request.method not in SAFE_METHODS and HEADER in request.headers and hasattr(self, method):
            setattr(self, method, partial(once, getattr(self, method)))

    def valid(self, serializer: type[serializers.Serializer], *, many: bool = False) -> Any:
        """The request's body, checked."""
        given = serializer(data=self.request.data, many=many, context={"request": self.request})
        given.is_valid(raise_exception=True)
        return given.validated_data


class ScopedViewSet(SapView, viewsets.GenericViewSet):
    """A party gets the rows where its lookup gives its code; none if there is no lookup, unless they are `shared`."""

    participant_field = ""
    tso_field = ""
    shared = False
    lookup_value_regex = "[^/]+"

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        rows = rows if rows.ordered else rows.order_by("pk")
        if self.shared:
            return rows
        return visible(rows, self.request.user, participant=self.participant_field, tso=self.tso_field)


class SapViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ScopedViewSet):
    """Lists and shows. For writes, add `create` or an `@action` that calls a service."""
