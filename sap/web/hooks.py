"""What an app adds to the web application. It registers all of it in its `routes` module."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.urls import URLPattern

from sap.hooks import Hook
from sap.registry.models import Party

SECTIONS = (
    "Work",
    "Billing",
    "Auctions",
    "Rights",
    "Prices",
    "Money",
    "Fees",
    "Balancing",
    "Ledger",
    "Master data",
    "System",
)


@dataclass(frozen=True)
class MenuItem:
    """Shown to those whom the route admits."""

    title: str
    route: str  # with its namespace, such as admin:auctions_bid_changelist
    section: str = ""  # in the admin, one of SECTIONS
    icon: str = "table"  # in the admin, the name of a Material Symbol
    order: int = 50
    description: str = ""  # on the public front page


@dataclass(frozen=True)
class Todo:
    """Shown on a home page to those who may open its address."""

    text: str
    url: str
    due: date | None = None
    urgent: bool = False


@dataclass(frozen=True)
class Resource:
    """A viewset under /api/v1/. Its routes are named api:PREFIX-list, api:PREFIX-detail and so on."""

    prefix: str
    viewset: Any


ADMIN: Hook[URLPattern] = Hook("routes")
PORTAL: Hook[URLPattern] = Hook("routes")
PUBLIC: Hook[URLPattern] = Hook("routes")
API: Hook[Resource | URLPattern] = Hook("routes")

ADMIN_MENU: Hook[MenuItem] = Hook("routes")
PORTAL_MENU: Hook[MenuItem] = Hook("routes")
PUBLIC_MENU: Hook[MenuItem] = Hook("routes")

TODOS: Hook[Callable[[date], Iterable[Todo]]] = Hook("routes")
PORTAL_TODOS: Hook[Callable[[Party, date], Iterable[Todo]]] = Hook("routes")

# Figures, charts and listings for the home pages.
PANELS: Hook[Callable[[date], Iterable[Any]]] = Hook("routes")
PORTAL_PANELS: Hook[Callable[[Party, date], Iterable[Any]]] = Hook("routes")
