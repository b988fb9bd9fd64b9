"""Who is calling, and whether they may."""

from typing import Any

from rest_framework.authentication import BaseAuthentication, get_authorization_header
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from sap.web.access import SAFE_METHODS, has_role
from sap.web.logins import token_for
from sap.web.roles import NOBODY


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[Any, Any] | None:
        scheme, _, secret = get_authorization_header(request).partition(b" ")
        if scheme.lower() not in (b"bearer", b"token"):
            return None
        if token := token_for(secret.strip()):
            return token.user, token
        raise AuthenticationFailed("The token is unknown or revoked. Create one on your account page.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class HasRole(BasePermission):
    message = "Your role may not do this."

    def has_permission(self, request: Request, view: Any) -> bool:
        return has_role(
            request.user, getattr(view, "roles" if request.method in SAFE_METHODS else "write_roles", NOBODY)
        )
