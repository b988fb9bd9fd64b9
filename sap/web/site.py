"""The admin site, open by role and not by Django's permissions."""

from itertools import groupby
from typing import Any

from django.http import HttpRequest
from django.urls import URLPattern, path
from django.views.generic import RedirectView
from unfold.sites import UnfoldAdminSite

from sap.web import account, views
from sap.web.access import allow, has_role
from sap.web.hooks import ADMIN, ADMIN_MENU, SECTIONS
from sap.web.menus import menu
from sap.web.model_admin import SapAdmin
from sap.web.roles import NOBODY, STAFF

ALWAYS_OPEN = "Work"


class SapSite(UnfoldAdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        return has_role(request.user, STAFF)

    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        """The admins that libraries bring know no roles, so they are left out."""
        if admin_class and issubclass(admin_class, SapAdmin):
            super().register(model_or_iterable, admin_class, **options)

    def get_urls(self) -> list[URLPattern]:
        staff = allow(STAFF, write=NOBODY)
        return [
            path("", views.office_home, name="index"),
            path("login/", account.login, name="login"),
            path("logout/", account.logout, name="logout"),
            path("jsi18n/", staff(self.i18n_javascript), name="jsi18n"),
            path("search/", staff(self.search), name="search"),
            *ADMIN,
            *(route for model_admin in self._registry.values() for route in model_admin.site_routes()),
            # Unfold's breadcrumbs link to a page for each app; the menu is by task instead.
            path("apps/<slug:app_label>/", staff(RedirectView.as_view(url="/admin/")), name="app_list"),
        ]

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        return []

    def get_sidebar_list(self, request: HttpRequest) -> list[dict[str, Any]]:
        items = sorted(menu(request, ADMIN_MENU), key=lambda item: SECTIONS.index(item["section"]))
        sections = [(section, list(group)) for section, group in groupby(items, lambda item: item["section"])]
        return [
            {"items": group} if section == ALWAYS_OPEN else {"title": section, "items": group, "collapsible": True}
            for section, group in sections
        ]
