"""Logins for every role, and a browser."""

import os
import shutil

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone
from rest_framework.test import APIClient

from sap.web.logins import create_login, create_token

PASSWORD = "only for the tests"


def user_for(role, party=None, name=None):
    """The login of this role and party, created when first asked for."""
    code = getattr(party, "pk", party)
    name = name or "-".join(filter(None, [role, code]))
    if user := User.objects.filter(username=name).first():
        return user
    user = create_login(name, role, **({"participant" if role == "participant" else "tso": code} if code else {}))
    user.set_password(PASSWORD)
    user.save()
    return user


def client_for(role, party=None, name=None):
    client = Client()
    client.user = user_for(role, party, name)
    client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
    return client


def api_for(role, party=None, name=None):
    client = APIClient()
    client.default_format = "json"
    client.user = user_for(role, party, name)
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {create_token(client.user, 'test', timezone.now())}")
    return client


@pytest.fixture
def login(db):
    """login("finance") or login("participant", "P01") gives a client with a session, and its `.user`."""
    return client_for


@pytest.fixture
def api(db):
    """The same for the API, with a token."""
    return api_for


@pytest.fixture
def jobs_run_at_once(db, monkeypatch):
    """A test's transaction never commits, so what waits for the commit is called straight away."""
    monkeypatch.setattr("django.db.transaction.on_commit", lambda function, **_: function())


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")  # Playwright runs an event loop in the tests' thread
        path = os.environ.get("SAP_CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium, live_server, transactional_db):
    """browse("tso", "T1") gives a page that went through the login form; browse() gives a stranger's.

    The test fails if a page throws, or asks another host for anything.
    """
    contexts, faults = [], []

    def open_page(role=None, party=None, name=None, width=1280):
        context = chromium.new_context(base_url=live_server.url, viewport={"width": width, "height": 860})
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        own = (live_server.url, "data:", "blob:")
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        if role:
            page.goto("/login/")
            page.get_by_label("Username").fill(user_for(role, party, name).username)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Log in").click()
            page.wait_for_url(lambda url: "/login/" not in url)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
