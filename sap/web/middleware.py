"""The gate that every request passes."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django_otp.plugins.otp_totp.models import TOTPDevice

from sap.web.access import has_role, permit_of
from sap.web.pages import page
from sap.web.refusals import as_refusal
from sap.web.roles import STAFF, STRANGER

# The admin's Alpine.js needs eval, and inline scripts and styles. Nothing is ever fetched from another host.
CONTENT_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; base-uri 'none'; form-action 'self'"


class Gate:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        response.setdefault("Content-Security-Policy", CONTENT_POLICY)
        patch_cache_control(response, private=True, no_store=True)
        return response

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: Any) -> HttpResponse | None:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("PostgreSQL cannot look for a NUL character.")
        permit = permit_of(view)
        if permit.read >= STRANGER and (request.method == "GET" or permit.write >= STRANGER):
            return None
        is_api = hasattr(view, "cls")  # such a view checks its roles itself, once it has read the token
        if not is_api and not permit.admits(request.user, request.method):
            if request.user.is_authenticated:
                raise PermissionDenied
            return redirect_to_login(request.get_full_path())
        step = second_factor_step(request.user)
        if step and not (request.resolver_match and request.resolver_match.view_name == step):
            return redirect(f"{reverse(step)}?{urlencode({'next': request.get_full_path()})}")
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if refusal := as_refusal(error):
            return page(request, "web/notice.html", "That did not work", status=400, problems=refusal.problems)
        return None


def second_factor_step(user: Any) -> str:
    """The route that this session must pass before any other, if there is one."""
    if not user.is_authenticated or user.is_verified():
        return ""
    if TOTPDevice.objects.filter(user=user, confirmed=True).exists():
        return "account:verify"
    return "account:enrol" if settings.SAP_REQUIRE_SECOND_FACTOR and has_role(user, STAFF) else ""
