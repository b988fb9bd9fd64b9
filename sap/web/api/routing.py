"""The routes under /api/v1/."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from sap.web.access import allow
from sap.web.hooks import API, Resource
from sap.web.roles import ANYONE, NOBODY

public = allow(ANYONE, write=NOBODY)


@public
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "web/api_docs.html")


@cache
def _document() -> dict[str, Any]:
    """It is the same for all, and takes a second to make."""
    return SchemaGenerator().get_schema(request=None, public=True)


class Schema(SpectacularAPIView):
    @extend_schema(exclude=True)
    def get(self, request: Request, *_: Any, **__: Any) -> Response:
        return Response(_document())


def api_routes() -> list[Any]:
    router = SimpleRouter()
    for resource in API:
        if isinstance(resource, Resource):
            router.register(resource.prefix, resource.viewset, resource.prefix.replace("/", "-"))
    return [
        path("", docs, name="root"),
        path("docs/", docs, name="docs"),
        path("schema/", public(Schema.as_view()), name="schema"),
        *(route for route in API if isinstance(route, URLPattern)),
        *router.urls,
    ]
