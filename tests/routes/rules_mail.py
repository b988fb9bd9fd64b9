from sap.documents.mail.models import Mail
from sap.web.roles import OFFICE
from tests.routes import OWN_PARTICIPANT, admin_rules


def prepare(world):
    Mail.objects.create(key="late", participant_id=OWN_PARTICIPANT, subject="Late", body="Pay.", status="failed")


RULES = admin_rules(Mail, buttons={"send_again": OFFICE}, list_buttons={"send_unsent": OFFICE})
