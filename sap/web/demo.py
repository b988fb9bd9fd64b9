"""A login for each role, with a generated password."""

from django.contrib.auth.models import User
from django.db.models import Count

from sap.demo.scenes import SCENES, Scene, Stage
from sap.registry.models import Participant, Tso
from sap.web.logins import create_login, generate_password
from sap.web.roles import Role

BEFORE_ALL_OTHERS = 10_000


def create_logins(stage: Stage) -> None:
    tso = Tso.objects.annotate(borders=Count("shares")).order_by("-borders", "code")[0].code
    participant = Participant.objects.all()[0].code
    parties = {"tso": {"tso": tso}, "council": {"tso": tso}, "participant": {"participant": participant}}
    for role in Role.values:
        party = parties.get(role, {})
        user = stage.users[role] = User.objects.filter(username=role).first() or create_login(role, role, **party)
        stage.say(f"Login {role:<14} password {generate_password(user)}  {''.join(party.values())}".rstrip())


SCENES.add(Scene("logins", create_logins, days_ago=BEFORE_ALL_OTHERS, always=True))
