from datetime import date

from django.utils import timezone

from sap.files.sheets import Blob
from sap.registry.models import Participant, Tso
from sap.web.access import has_role
from sap.web.roles import PARTIES, READERS, TSO
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.services import store_figures
from tests.routes import OWN_PARTICIPANT, OWN_TSO, Rule, admin_rules
from tests.routes.world import bill_two_months
from tests.web_fixtures import user_for

FILE = "<script>alert(1) secret.csv"


def prepare(world):
    bill_two_months(world)
    terms = {"month": date(2025, 1, 1), "basis": "delivery", "user": user_for("finance"), "now": timezone.now()}
    world.of_participant = store_figures(
        Participant.objects.get(code=OWN_PARTICIPANT), Blob(FILE, b"kind,amount\nuiosi,-1"), **terms
    )
    world.of_tso = store_figures(Tso.objects.get(code=OWN_TSO), Blob(FILE, b"border,net\nDE-FR,1"), **terms)


def row(world):
    return [(world.of_tso if world.user and has_role(world.user, TSO) else world.of_participant).pk]


def file(world):
    return ["secret.csv"]


RULES = {
    **admin_rules(ShadowSettlement),
    "portal:shadows": Rule(PARTIES, private=file),
    "portal:new_shadow": Rule(PARTIES, PARTIES),
    "portal:shadow_template": Rule(PARTIES),
    "portal:shadow": Rule(PARTIES, args=row, owned=True),
    "api:shadow-settlements-list": Rule(READERS | PARTIES, PARTIES, private=file),
    "api:shadow-settlements-detail": Rule(READERS | PARTIES, PARTIES, row, owned=True),
    "api:shadow-settlements-differences": Rule(READERS | PARTIES, PARTIES, row, owned=True),
}
