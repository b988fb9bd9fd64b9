from sap.documents.models import Document
from sap.web.roles import PARTIES, READERS
from tests.routes import Rule, admin_rules
from tests.routes.world import bill_two_months, own_numbers


def prepare(world):
    bill_two_months(world)


def own_document(world):
    """A statement for a TSO's user, and an invoice for everybody else."""
    of_a_tso = bool(world.user and world.user.membership.tso_id)
    return [next(document.number for document in world.documents if bool(document.tso_id) == of_a_tso)]


def own_pdf(world):
    return [*own_document(world), "pdf"]


RULES = {
    **admin_rules(Document),
    "admin:document_file": Rule(READERS, args=own_pdf),
    "portal:documents": Rule(PARTIES, private=own_numbers),
    "portal:document": Rule(PARTIES, args=own_document, owned=True),
    "portal:document_file": Rule(PARTIES, args=own_pdf, owned=True),
    "portal:year_zip": Rule(PARTIES, args=lambda world: [2025], private=own_numbers),
    "api:year_zip": Rule(PARTIES, args=lambda world: [2025], private=own_numbers),
    "api:documents-list": Rule(READERS | PARTIES, private=own_numbers),
    "api:documents-detail": Rule(READERS | PARTIES, args=own_document, owned=True),
    "api:documents-file": Rule(READERS | PARTIES, args=own_pdf, owned=True),
}
