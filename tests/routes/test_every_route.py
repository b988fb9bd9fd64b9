"""Every route, as every role, as another party and as a stranger."""

import pkgutil
from importlib import import_module

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from tests import routes
from tests.routes import OTHER_PARTICIPANT, OTHER_TSO, OWN_PARTICIPANT, OWN_TSO
from tests.routes.world import OWN_IBAN, build_world
from tests.web_fixtures import client_for

MODULES = {
    module.name.removeprefix("rules_"): import_module(f"tests.routes.{module.name}")
    for module in pkgutil.iter_modules(routes.__path__)
    if module.name.startswith("rules_")
}
VISITORS = [
    *((role, None) for role in ("stranger", "finance", "approver", "auditor", "administrator")),
    *((role, tso) for role in ("council", "tso") for tso in (OWN_TSO, OTHER_TSO)),
    *(("participant", participant) for participant in (OWN_PARTICIPANT, OTHER_PARTICIPANT)),
]


def route_names(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace)
        else:
            yield f"{namespace}{pattern.name or pattern.pattern}"


def test_every_route_has_exactly_one_rule():
    names = list(route_names(get_resolver().url_patterns))
    ruled = [name for module in MODULES.values() for name in module.RULES]
    assert sorted(set(names) - set(ruled)) == [], "these routes have no rule in tests/routes"
    assert sorted(ruled) == sorted(names)


def turned_away(response):
    to_login = response.status_code == 302 and response.url.startswith(reverse("login"))
    return to_login or response.status_code in (401, 403)


def reading_faults(response, rule, role, is_other, world):
    status = response.status_code
    if role not in rule.read:
        if not turned_away(response) and not (status == 405 and role in rule.write):
            yield f"GET was let in ({status})"
    elif rule.owned and is_other:
        if status not in (403, 404, 405):
            yield f"GET reached another party's row ({status})"
    elif turned_away(response) or status not in (200, 302, 405):
        yield f"GET gave {status}"
    body = response.getvalue().decode(errors="replace")
    if "html" in response.get("Content-Type", "") and "<script>alert(1)" in body:
        yield "markup in a name was not escaped"
    if is_other or role == "stranger":
        yield from (f"shows {text}" for text in (OWN_IBAN, *rule.private(world)) if text in body)


def writing_faults(client, url, rule, role, is_other):
    """What the permitted writes do is for each app's own tests."""
    if role in rule.write and not (rule.owned and is_other):
        return
    for method in ("POST", "PUT", "PATCH", "DELETE") if url.startswith("/api/") else ("POST",):
        response = client.generic(method, url)
        if not turned_away(response) and response.status_code not in ((404, 405) if role in rule.write else (405,)):
            yield f"{method} was let in ({response.status_code})"


@pytest.mark.django_db
@pytest.mark.parametrize("app", MODULES)
def test_routes_admit_only_whom_their_rules_name(app):
    world, module, faults = build_world(), MODULES[app], []
    if hasattr(module, "prepare"):
        module.prepare(world)
    for role, party in VISITORS:
        client = Client() if role == "stranger" else client_for(role, party)
        world.user, is_other = getattr(client, "user", None), party in (OTHER_PARTICIPANT, OTHER_TSO)
        for name, rule in module.RULES.items():
            url = f"{reverse(name, args=rule.args(world))}?{rule.query}"
            found = [
                *reading_faults(client.get(url), rule, role, is_other, world),
                *writing_faults(client, url, rule, role, is_other),
            ]
            faults += [f"{name} as {role} {party or ''}: {fault}" for fault in found]
    assert not faults, "\n".join(faults)
