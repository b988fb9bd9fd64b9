import re
import subprocess
import sys

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from django.http import HttpResponse
from django.test import Client, RequestFactory
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from sap.core.errors import Refusal
from sap.web.middleware import Gate
from sap.web.models import ApiToken, Membership
from tests.web_fixtures import PASSWORD, user_for

pytestmark = pytest.mark.django_db


def log_in(name, password=PASSWORD, path="/login/"):
    client = Client()
    return client, client.post(path, {"username": name, "password": password}, follow=True)


def secret_on(response):
    return re.search(r'id="secret">([^<]+)', response.text)[1]


def test_each_role_lands_where_it_works(market):
    market.load_parties()
    for role, party, home in (("finance", None, "/admin/"), ("council", "RTE", "/admin/"), ("tso", "RTE", "/portal/")):
        assert log_in(user_for(role, party).username)[1].redirect_chain[-1][0] == home


def test_a_login_without_a_role_may_do_nothing():
    User.objects.create_user("nobody", password=PASSWORD, is_staff=True)
    client, _ = log_in("nobody")
    assert [client.get(path).status_code for path in ("/admin/", "/portal/", "/api/v1/zones/")] == [403] * 3


def test_a_view_that_names_no_roles_is_closed(login):
    request = RequestFactory().get("/")
    request.user = login("finance").user
    request.user.is_verified = lambda: True
    with pytest.raises(PermissionDenied):
        Gate(HttpResponse).process_view(request, lambda request: HttpResponse())


def test_five_wrong_passwords_lock_the_login_until_an_administrator_resets_it(login):
    user = user_for("finance")
    assert [log_in("finance", "wrong")[1].status_code for _ in range(5)] == [200] * 4 + [429]
    assert log_in("finance")[1].status_code == 429
    reset = login("administrator").post(f"/admin/web/membership/{user.membership.pk}/password/")
    assert log_in("finance", secret_on(reset))[1].redirect_chain[-1][0] == "/admin/"


def test_a_second_factor_guards_pages_and_the_api_and_each_code_works_once(login):
    client = login("finance")
    client.get("/account/second-factor/set-up/")
    key = TOTPDevice.objects.get().bin_key
    code = f"{totp(key):06d}"
    client.post("/account/second-factor/set-up/", {"code": code})
    assert client.get("/admin/").status_code == 200

    client, _ = log_in("finance")
    for path in ("/admin/", "/api/v1/zones/", "/account/tokens/new/", "/account/second-factor/set-up/"):
        assert client.get(path).url.startswith("/account/second-factor/?")
    assert "not accepted" in client.post("/account/second-factor/", {"code": code}).text
    TOTPDevice.objects.update(throttling_failure_count=0)
    passed = client.post("/account/second-factor/?next=//example.org/", {"code": f"{totp(key, drift=1):06d}"})
    assert passed.url == "/"
    assert client.get("/admin/").status_code == 200


def test_the_second_factor_can_be_compulsory_for_staff(login, market, settings):
    market.load_parties()
    settings.SAP_REQUIRE_SECOND_FACTOR = True
    assert login("auditor").get("/admin/").url.startswith("/account/second-factor/set-up/")
    assert login("auditor").get("/account/second-factor/set-up/").status_code == 200
    assert login("tso", "RTE").get("/portal/").status_code == 200


def test_a_token_is_shown_once_and_works_until_its_owner_revokes_it(login):
    client = login("auditor")
    secret = secret_on(client.post("/account/tokens/new/", {"name": "Reports"}))
    token, caller = ApiToken.objects.get(), Client(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in str(vars(token))
    assert caller.get("/api/v1/me/").json()["roles"] == ["auditor"]
    assert login("finance").post(f"/account/tokens/{token.pk}/revoke/").status_code == 404
    client.post(f"/account/tokens/{token.pk}/revoke/")
    assert caller.get("/api/v1/me/").status_code == 401


def test_disabling_a_login_ends_its_session_and_tokens(login, api):
    session, caller = login("finance"), api("finance")
    login("administrator").post(f"/admin/web/membership/{session.user.membership.pk}/disable/")
    assert session.get("/admin/").url.startswith("/login/")
    assert caller.get("/api/v1/me/").status_code == 401


def test_an_administrator_creates_a_login_whose_party_must_fit_its_role(login, market):
    market.load_parties()
    client, form = login("administrator"), {"name": "clerk", "role": "participant"}
    assert "needs a participant" in client.post("/admin/web/membership/create/", form).text
    password = secret_on(client.post("/admin/web/membership/create/", {**form, "participant": "P02"}))
    assert "Brückner" in log_in("clerk", password)[1].text
    history = client.get(f"/admin/web/membership/{Membership.objects.get(participant='P02').pk}/change/")
    assert "Created as participant" in history.text


def test_adduser_prints_a_password_that_works_and_refuses_an_unknown_party(capsys):
    with pytest.raises(Refusal, match="XX"):
        call_command("adduser", "clerk", role="tso", tso="XX")
    call_command("adduser", "clerk", role="approver")
    assert log_in("clerk", capsys.readouterr().out.split()[-1])[1].redirect_chain[-1][0] == "/admin/"


def test_production_settings_pass_the_deployment_checks(tmp_path):
    environment = {"SAP_HOME": str(tmp_path), "SAP_URL": "https://sap.example.org", "LANG": "C.UTF-8"}
    command = [sys.executable, "manage.py", "check", "--deploy", "--fail-level=WARNING"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
