"""What the OpenAPI document says beyond what the serializers do."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter

from sap.web.access import SAFE_METHODS
from sap.web.roles import NOBODY, STRANGER


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "sap.web.api.security.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class SapSchema(AutoSchema):
    def _roles(self) -> frozenset[str]:
        return getattr(self.view, "roles" if self.method in SAFE_METHODS else "write_roles", NOBODY)

    def get_description(self) -> str:  # type: ignore[override]
        action = getattr(self.view, getattr(self.view, "action", None) or self.method.lower(), None)
        own = getattr(action, "__doc__", None) or type(self.view).__doc__ or ""
        who = "anyone" if self._roles() >= STRANGER else ", ".join(sorted(self._roles()))
        return f"{' '.join(own.split())}\n\nOpen to: {who}.".strip()

    def get_auth(self) -> list[Any]:
        return [] if self._roles() >= STRANGER else super().get_auth()

    def get_override_parameters(self) -> list[Any]:
        if self.method in SAFE_METHODS:
            return []
        description = "Sent again with the same request, it gives the first answer and writes nothing."
        return [OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER, description=description)]
