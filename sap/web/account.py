"""Logging in, the second factor, the password and API tokens."""

from base64 import b32encode
from functools import partial
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path, reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django_otp.plugins.otp_totp.models import TOTPDevice

from sap.core.errors import Problem, Refusal
from sap.database.locking import writing
from sap.web.access import allow, membership_of, party_of
from sap.web.logins import create_token
from sap.web.models import ApiToken
from sap.web.pages import form_page, page, panels_page
from sap.web.panels import Col, Facts, Listing
from sap.web.roles import ANYONE, SIGNED_IN

own_account = allow(SIGNED_IN, write=SIGNED_IN)
login = allow(ANYONE, write=ANYONE)(LoginView.as_view(template_name="account/login.html"))
logout = allow(ANYONE, write=ANYONE)(LogoutView.as_view())


class CodeForm(forms.Form):
    code = forms.CharField(
        label="Six-digit code",
        max_length=8,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )


class TokenForm(forms.Form):
    name = forms.CharField(max_length=100, help_text="What will use it, such as your accounting system.")


def _devices(request: HttpRequest) -> Any:
    return TOTPDevice.objects.filter(user=request.user)


@own_account
def overview(request: HttpRequest) -> HttpResponse:
    user: Any = request.user
    membership, party, protected = membership_of(user), party_of(user), user.is_verified()
    facts = [
        ("Login", user.get_username()),
        ("Role", membership.get_role_display() if membership else "Superuser"),
        ("Acts for", party and party.name),
        ("Second factor", "On" if protected else "Off"),
    ]
    columns = [
        Col("Name", "name"),
        Col("Created", "created"),
        Col("Action", lambda _: "Revoke", link=lambda token: reverse("account:revoke", args=[token.pk])),
    ]
    tokens = Listing("API tokens", columns, user.api_tokens.filter(revoked=None), "You have no token.")
    links = [("Create a token", reverse("account:token")), ("Change password", reverse("account:password"))]
    if not protected:
        links.append(("Set up a second factor", reverse("account:enrol")))
    return panels_page(request, "Your account", [Facts("", facts), tokens], links=links)


@own_account
def password(request: HttpRequest) -> HttpResponse:
    user: Any = request.user

    def change(data: dict[str, Any]) -> str:
        user.set_password(data["new_password1"])
        user.save(update_fields=["password"])
        update_session_auth_hash(request, user)
        return "Your password is changed."

    form = partial(PasswordChangeForm, user)
    return form_page(request, "Change password", change, back=reverse("account:overview"), form=form, submit="Change")


@own_account
def token(request: HttpRequest) -> HttpResponse:
    def create(data: dict[str, Any]) -> HttpResponse:
        return secret_page(request, "Your new token", create_token(request.user, data["name"], timezone.now()))

    intro = "A token can do all that your login can, until you revoke it."
    back = reverse("account:overview")
    return form_page(request, "Create an API token", create, back=back, form=TokenForm, submit="Create", intro=intro)


def secret_page(request: HttpRequest, title: str, secret: str, back: str = "") -> HttpResponse:
    return page(request, "account/secret.html", title, secret=secret, back=back or reverse("account:overview"))


@own_account
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(ApiToken, pk=pk, user=request.user, revoked=None)

    def end(_: Any) -> str:
        found.revoked = timezone.now()
        found.save()
        return "The token is revoked."

    intro = "Whatever uses it loses access at once."
    return form_page(request, f"Revoke {found}", end, back=reverse("account:overview"), submit="Revoke", intro=intro)


def _pass_with(request: HttpRequest, devices: Any, data: dict[str, Any]) -> HttpResponse:
    with writing():  # so that a code is accepted once, and parallel guesses are all counted
        device = devices.first()
        accepted = device is not None and device.verify_token(data["code"].replace(" ", ""))
        if accepted:
            devices.update(confirmed=True)
    if not accepted:
        remedy = "Wait for the next one. Each wrong code lengthens the wait."
        raise Refusal(Problem("The code was not accepted.", remedy, column="code"))
    django_otp.login(request, device)
    request.session.cycle_key()
    wanted = request.GET.get("next", "")
    return redirect(wanted if wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None) else "start")


@own_account
def verify(request: HttpRequest) -> HttpResponse:
    check = partial(_pass_with, request, _devices(request).filter(confirmed=True))
    return form_page(request, "Second factor", check, back="/", form=CodeForm, template="account/verify.html")


@own_account
def enrol(request: HttpRequest) -> HttpResponse:
    device, _ = TOTPDevice.objects.get_or_create(user=request.user, defaults={"name": "app", "confirmed": False})
    if device.confirmed:
        return redirect("account:overview")
    picture = segno.make(device.config_url).svg_data_uri(scale=4, light="white")
    return form_page(
        request,
        "Set up a second factor",
        partial(_pass_with, request, _devices(request)),
        back=reverse("account:overview"),
        form=CodeForm,
        template="account/enrol.html",
        picture=picture,
        key=b32encode(device.bin_key).decode(),
    )


routes = [
    path("", overview, name="overview"),
    path("password/", password, name="password"),
    path("tokens/new/", token, name="token"),
    path("tokens/<int:pk>/revoke/", revoke, name="revoke"),
    path("second-factor/", verify, name="verify"),
    path("second-factor/set-up/", enrol, name="enrol"),
]
