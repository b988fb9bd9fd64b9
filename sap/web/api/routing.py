"""The routes under /api/v1/."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from sap.web.access import allow
from sap.web.hooks import API, Resource
from sap.web.roles import ANYONE, NOBODY

public = allow(ANYONE, write=NOBODY)


@public
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "web/api_docs.html")


def api_routes() -> list[Any]:
    router = SimpleRouter()
    for resource in API:
        if isinstance(resource, Resource):
            router.register(resource.prefix, resource.viewset, resource.prefix.replace("/", "-"))
    return [
        path("", docs, name="root"),
        path("docs/", docs, name="docs"),
        path("schema/", public(SpectacularAPIView.as_view()), name="schema"),
        *(route for route in API if isinstance(route, URLPattern)),
        *router.urls,
    ]
