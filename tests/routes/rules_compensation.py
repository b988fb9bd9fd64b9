from sap.web.roles import FINANCE, READERS, TSO
from settlement.compensation.models import BorderMonth, Cap
from settlement.compensation.services.corrections import work_out
from tests.holders import CURTAILMENTS, INCOME, at, cut
from tests.markets import Market
from tests.routes import OWN_PARTICIPANT, OWN_TSO, Rule, admin_rules, api_rules
from tests.routes.world import bill_two_months
from tests.web_fixtures import user_for


def prepare(world):
    bill_two_months(world)
    Market().load(
        curtailments=CURTAILMENTS + cut(50, by=OWN_TSO), short_term_income=f"{INCOME}DE-FR,2025-01-01,2025-02-01,9000,0"
    )
    work_out(user_for("finance"), at("2025-02-17"))


def border(world):
    return ["DE-FR"]


def holders(world):
    return [OWN_PARTICIPANT]


RULES = {
    **admin_rules(BorderMonth),
    **admin_rules(Cap),
    "admin:caps": Rule(READERS),
    "admin:border_cap": Rule(READERS, args=border),
    "portal:caps": Rule(TSO),
    "portal:border_cap": Rule(TSO, args=border, private=holders),
    "admin:corrections": Rule(READERS),
    **{f"admin:{verb}_correction": Rule(FINANCE, FINANCE) for verb in ("work_out", "carry", "issue")},
    **api_rules("caps", Cap, READERS | TSO),
    "api:border-cap": Rule(READERS | TSO, args=border, private=holders),
    "api:correction": Rule(READERS, FINANCE),
}
