from django.utils import timezone

from sap.files.loader import load_rows
from sap.files.models import Load, Revision
from sap.web.models import Upload
from sap.web.roles import FINANCE, READERS
from tests.routes import Rule, admin_rules, api_rules, first_row
from tests.web_fixtures import user_for


def prepare(world):
    for name in ("Eve", "Christmas Eve"):
        load_rows({"holidays": [{"date": "2025-12-24", "name": name}]}, source="a test")
    Upload.objects.create(user=user_for("finance"), created=timezone.now(), files=[["bids.csv", "nowhere"]])


RULES = {
    "admin:upload": Rule(FINANCE, FINANCE),
    "admin:upload_preview": Rule(FINANCE, FINANCE, first_row(Upload)),
    **dict.fromkeys(["admin:tables", "admin:outputs", "api:tables"], Rule(READERS)),
    "admin:template": Rule(READERS, args=lambda world: ["participants"]),
    **dict.fromkeys(["admin:output", "api:output"], Rule(READERS, args=lambda world: ["journal"])),
    "api:inputs": Rule(READERS, FINANCE, lambda world: ["participants"]),
    **admin_rules(Load),
    **admin_rules(Revision),
    **api_rules("loads", Load, READERS, write=FINANCE),
    **api_rules("revisions", Revision, READERS),
}
