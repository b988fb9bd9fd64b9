"""Menus hold what the user may open, so they never repeat a view's roles."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote, urlsplit

from django.http import HttpRequest
from django.urls import resolve, reverse

from sap.web.access import permit_of
from sap.web.hooks import MenuItem


def may_open(user: Any, url: str) -> bool:
    return permit_of(resolve(unquote(urlsplit(url).path)).func).admits(user)


def menu(request: HttpRequest, items: Iterable[MenuItem]) -> list[dict[str, Any]]:
    linked = [(item, reverse(item.route)) for item in sorted(items, key=lambda item: item.order)]
    linked = [(item, link) for item, link in linked if may_open(request.user, link)]
    nearest = max((link for _, link in linked if request.path.startswith(link)), key=len, default="")
    return [{**vars(item), "link": link, "active": link == nearest, "has_permission": True} for item, link in linked]
