from sap.web.roles import PARTIES, READERS
from tests.routes import Rule
from tests.routes.rules_documents import own_document
from tests.routes.world import bill_two_months


def prepare(world):
    bill_two_months(world)


def own_amount(world):
    return [*own_document(world), "line-1"]


RULES = {
    "api:explain_document": Rule(READERS | PARTIES, args=own_document, owned=True),
    **{
        f"{site}:{name}": Rule(roles, args=own_amount, owned=True)
        for site, roles in (("admin", READERS), ("portal", PARTIES), ("api", READERS | PARTIES))
        for name in ("explain_amount", "explain_spreadsheet")
    },
}
