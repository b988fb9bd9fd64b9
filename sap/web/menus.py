"""Menus hold what the user may open, so they never repeat a view's roles."""

from collections.abc import Iterable
from functools import cache
from typing import Any
from urllib.parse import unquote, urlsplit

from django.http import HttpRequest
from django.urls import resolve, reverse

from sap.web.access import Permit, permit_of, roles_of
from sap.web.hooks import MenuItem


def may_open(user: Any, url: str) -> bool:
    return permit_of(resolve(unquote(urlsplit(url).path)).func).admits(user)


@cache
def _target(route: str) -> tuple[str, Permit]:
    link = reverse(route)
    return link, permit_of(resolve(link).func)


def menu(request: HttpRequest, items: Iterable[MenuItem]) -> list[dict[str, Any]]:
    roles = roles_of(request.user)
    targets = ((item, *_target(item.route)) for item in sorted(items, key=lambda item: item.order))
    linked = [(item, link) for item, link, permit in targets if roles & permit.read]
    # A site's home page, such as /portal/, is a prefix of all its pages, so it must match whole.
    above = (
        link for _, link in linked if request.path == link or (link.count("/") > 2 and request.path.startswith(link))
    )
    nearest = max(above, key=len, default="")
    return [{**vars(item), "link": link, "active": link == nearest, "has_permission": True} for item, link in linked]
