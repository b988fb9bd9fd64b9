from datetime import date

from django.utils import timezone

from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.web.roles import PARTIES, READERS
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.services import store_figures
from tests.routes import OWN_PARTICIPANT, Rule, admin_rules, first_row
from tests.routes.world import bill_two_months
from tests.web_fixtures import user_for

FILE = "<script>alert(1) own figures.csv"


def prepare(world):
    bill_two_months(world)
    party, blob = Participant.objects.get(code=OWN_PARTICIPANT), Blob(FILE, b"kind,amount\nuiosi,-1")
    store_figures(party, blob, date(2025, 1, 1), "delivery", user=user_for("finance"), now=timezone.now())


def file(world):
    return ["own figures"]


ROW = first_row(ShadowSettlement)
RULES = {
    **admin_rules(ShadowSettlement),
    "portal:shadows": Rule(PARTIES, private=file),
    "portal:new_shadow": Rule(PARTIES, PARTIES),
    "portal:shadow_template": Rule(PARTIES),
    "portal:shadow": Rule(PARTIES, args=ROW, owned=True),
    "api:shadow-settlements-list": Rule(READERS | PARTIES, PARTIES, private=file),
    "api:shadow-settlements-detail": Rule(READERS | PARTIES, PARTIES, ROW, owned=True),
    "api:shadow-settlements-differences": Rule(READERS | PARTIES, PARTIES, ROW, owned=True),
}
