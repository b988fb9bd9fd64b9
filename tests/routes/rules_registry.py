from sap.files.loader import load_rows
from sap.registry.models import (
    BankAccountChange,
    Border,
    BorderShare,
    Holiday,
    Operator,
    Participant,
    TaxRate,
    Tso,
    Zone,
)
from sap.web.roles import APPROVER, OFFICE, PARTICIPANT, READERS, SIGNED_IN, TSO
from tests.routes import OWN_PARTICIPANT, Rule, admin_rules, api_rules, fact_rules, first_row
from tests.routes.world import company
from tests.web_fixtures import user_for


def prepare(world):
    rows = {
        "holidays": [{"date": "2025-12-24"}],
        "tax_rates": [{"participant": OWN_PARTICIPANT, "valid_from": "2025-01-01", "vat_percent": "16"}],
        "participants": [{"participant": OWN_PARTICIPANT, **company("P01", "Own Trading")}],
    }
    load_rows(rows, source="a test", user=user_for("finance"))


RULES = {
    **{
        name: rule
        for model in (Operator, Participant, Tso, TaxRate, Zone, Border, BorderShare, Holiday)
        for name, rule in fact_rules(model).items()
    },
    **admin_rules(BankAccountChange, buttons={"approve": APPROVER, "reject": OFFICE}),
    **api_rules("participants", Participant, READERS | PARTICIPANT, owned=True),
    **api_rules("tsos", Tso, READERS | TSO, owned=True),
    **api_rules("zones", Zone, SIGNED_IN),
    **api_rules("borders", Border, SIGNED_IN),
    **api_rules("border-shares", BorderShare, READERS | TSO, owned=True),
    **api_rules("bank-account-changes", BankAccountChange, READERS),
    "api:bank-account-changes-approve": Rule(READERS, APPROVER, first_row(BankAccountChange)),
    "api:bank-account-changes-reject": Rule(READERS, OFFICE, first_row(BankAccountChange)),
}
