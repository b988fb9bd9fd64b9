"""Logins and tokens, for the administrator; jobs, for the office."""

from typing import Any

from axes.utils import reset as unlock
from django import forms
from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.contrib.admin.options import get_content_type_for_model
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from sap.core.errors import Refusal
from sap.web.account import secret_page
from sap.web.logins import create_login, generate_password
from sap.web.model_admin import SapAdmin, admin_url, button
from sap.web.models import ApiToken, Job, Membership
from sap.web.panels import Col, Listing
from sap.web.roles import ADMINISTRATOR, AUDITOR


class RoleForm(forms.ModelForm):
    class Meta:
        model = Membership
        fields = ("role", "participant", "tso")


class LoginForm(RoleForm):
    name = forms.CharField(label="Login", max_length=150)
    email = forms.EmailField(required=False)
    field_order = ("name", "email")


@admin.register(Membership)
class MembershipAdmin(SapAdmin):
    view_roles = ADMINISTRATOR | AUDITOR
    shared = True
    list_display = ("user", "role", "participant", "tso", "user__is_active", "user__last_login")
    list_filter = ("role", "user__is_active")
    search_fields = ("user__username", "user__email", "participant__code", "tso__code")
    fields = (*list_display, "user__email")

    def panels(self, request: HttpRequest, row: Membership) -> list[Listing]:
        entries = LogEntry.objects.filter(content_type=get_content_type_for_model(row), object_id=str(row.pk))
        columns = [Col("When", "action_time"), Col("Who", "user"), Col("What", "change_message")]
        return [Listing("History", columns, entries.select_related("user"), "Created on the command line.")]

    def _logged(self, request: HttpRequest, row: Membership, what: str) -> str:
        self.log_change(request, row, what)
        return what

    def _new_password(self, request: HttpRequest, row: Membership) -> HttpResponse:
        return secret_page(request, f"The password of {row}", generate_password(row.user), admin_url(row))

    @button("Create a login", ADMINISTRATOR, form=LoginForm, on_list=True, intro="Its password is shown once.")
    def create(self, request: HttpRequest, row: None, data: dict[str, Any]) -> HttpResponse:
        parties = {name: data[name] and data[name].pk for name in ("participant", "tso")}
        membership = create_login(data["name"], data["role"], email=data["email"], **parties).membership
        self._logged(request, membership, f"Created as {data['role']}.")
        return self._new_password(request, membership)

    @button(
        "New password", ADMINISTRATOR, intro="It ends the login's sessions, and lifts a lock after failed attempts."
    )
    def password(self, request: HttpRequest, row: Membership, data: dict[str, Any]) -> HttpResponse:
        unlock(username=row.user.username)
        self._logged(request, row, "Given a new password.")
        return self._new_password(request, row)

    @button("Change role", ADMINISTRATOR, form=RoleForm, initial=forms.model_to_dict)
    def assign(self, request: HttpRequest, row: Membership, data: dict[str, Any]) -> str:
        Membership.objects.filter(pk=row.pk).update(**data)
        return self._logged(request, row, f"The role is now {' of '.join(str(v) for v in data.values() if v)}.")

    @button("Remove second factor", ADMINISTRATOR, intro="For a lost phone. Make sure of who is asking.")
    def unenrol(self, request: HttpRequest, row: Membership, data: dict[str, Any]) -> str:
        TOTPDevice.objects.filter(user=row.user).delete()
        return self._logged(request, row, "The second factor is removed.")

    def _set_active(self, request: HttpRequest, row: Membership, active: bool) -> str:
        if row.user == request.user:
            raise Refusal("This is your own login.", "Ask another administrator.")
        row.user.is_active = active
        row.user.save(update_fields=["is_active"])
        return self._logged(request, row, f"The login is {'enabled' if active else 'disabled'}.")

    @button(
        "Disable", ADMINISTRATOR, when=lambda row: row.user.is_active, intro="Its sessions and tokens stop working."
    )
    def disable(self, request: HttpRequest, row: Membership, data: dict[str, Any]) -> str:
        return self._set_active(request, row, False)

    @button("Enable", ADMINISTRATOR, when=lambda row: not row.user.is_active)
    def enable(self, request: HttpRequest, row: Membership, data: dict[str, Any]) -> str:
        return self._set_active(request, row, True)


@admin.register(ApiToken)
class ApiTokenAdmin(SapAdmin):
    view_roles = ADMINISTRATOR | AUDITOR
    shared = True
    list_display = ("name", "user", "created", "revoked")
    list_filter = (("revoked", admin.EmptyFieldListFilter),)
    search_fields = ("name", "user__username")

    @button("Revoke", ADMINISTRATOR, when=lambda token: not token.revoked)
    def revoke(self, request: HttpRequest, row: ApiToken, data: dict[str, Any]) -> str:
        ApiToken.objects.filter(pk=row.pk, revoked=None).update(revoked=timezone.now())
        return "The token is revoked."


@admin.register(Job)
class JobAdmin(SapAdmin):
    list_display = ("title", "status", "user", "created")
    list_filter = ("status", "created")
    search_fields = ("title", "outcome", "user__username")
    ordering = ("-created",)

    def links(self, request: HttpRequest, row: Job | None) -> list[tuple[str, str]]:
        return [("Progress", row.get_absolute_url())] if row and not row.finished else []
