from django.utils import timezone

from sap.web.logins import create_token
from sap.web.models import ApiToken, Job, Membership
from sap.web.roles import ADMINISTRATOR, ANYONE, AUDITOR, PARTIES, SIGNED_IN, STAFF
from tests.routes import Rule, admin_rules
from tests.web_fixtures import user_for


def prepare(world):
    world.user = user_for("finance")
    own_token(world)
    own_job(world)


def own_token(world):
    if world.user:
        create_token(world.user, "mine", timezone.now())
    return [ApiToken.objects.latest("pk").pk if world.user else 1]


def own_job(world):
    user = world.user or user_for("finance")
    return [Job.objects.create(title="Work", user=user, created=timezone.now(), arguments=[]).pk]


OWN_ACCOUNT = Rule(SIGNED_IN, SIGNED_IN)
RULES = {
    "start": Rule(ANYONE),
    **dict.fromkeys(["login", "logout", "admin:login", "admin:logout"], Rule(ANYONE, ANYONE)),
    **{f"account:{name}": OWN_ACCOUNT for name in ("overview", "password", "token", "verify", "enrol")},
    "account:revoke": Rule(SIGNED_IN, SIGNED_IN, own_token),
    "job": Rule(SIGNED_IN, args=own_job),
    "admin:index": Rule(STAFF),
    "admin:jsi18n": Rule(STAFF),
    "admin:search": Rule(STAFF),
    "admin:app_list": Rule(STAFF, args=lambda world: ["registry"]),
    **admin_rules(Job),
    **admin_rules(ApiToken, view=ADMINISTRATOR | AUDITOR, buttons={"revoke": ADMINISTRATOR}),
    **admin_rules(
        Membership,
        view=ADMINISTRATOR | AUDITOR,
        buttons=dict.fromkeys(["password", "assign", "unenrol", "disable", "enable"], ADMINISTRATOR),
        list_buttons={"create": ADMINISTRATOR},
    ),
    "api:me": Rule(SIGNED_IN),
    "api:jobs-list": Rule(SIGNED_IN),
    "api:jobs-detail": Rule(SIGNED_IN, args=own_job),
    "portal:home": Rule(PARTIES),
    "public:home": Rule(ANYONE),
    **dict.fromkeys(["api:root", "api:docs", "api:schema"], Rule(ANYONE)),
}
