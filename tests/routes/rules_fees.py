from datetime import date

from fees import models
from fees.rules.figures import Place
from fees.services import review, voting
from fees.services.invoicing import invoice_fees
from fees.services.pools import share_costs
from sap.web.roles import COUNCIL, FINANCE, OFFICE, READERS, TSO
from tests.fee_council import YEAR, approved, at, budget_rows, load, load_pool, proposed
from tests.routes import OTHER_TSO, OWN_TSO, Rule, admin_rules, api_rules, fact_rules, first_row
from tests.routes.world import MARKUP

REVIEWERS = READERS | COUNCIL
REPORT, BALLOT, SHARING = map(first_row, (models.Report, models.Ballot, models.PoolSharing))


def prepare(world):
    act = {"now": at("2026-02-02"), "user": None}
    load(**budget_rows())
    load(
        fee_costs=[{"year": YEAR, "item": MARKUP, "amount": "1", "task": "auctions"}],
        fee_actuals=[{"year": YEAR, "item": "rent", "realised": "1"}],
        fee_usage=[{"year": YEAR, "task": "auctions", "border": "DE-FR"}],
        populations=[{"country": "LU", "population": 1}],
        voting_shares=[{"tso": OWN_TSO, "voting_share": "50"}],
    )
    approved(at("2025-09-01"))
    invoice_fees(date(YEAR, 1, 15), notify=False)
    load(fee_years=[{"year": YEAR, "margin_percent": "4"}])
    update = proposed(act["now"], effective=date(YEAR, 3, 1), justification=MARKUP)
    voting.open_vote(update, advice=MARKUP, **act)
    review.notify_discrepancy(update, Place(), "Margin", MARKUP, tso=OTHER_TSO, **act)
    load_pool((OWN_TSO, 1))
    share_costs(**act)


YEAR_BUTTONS = dict.fromkeys(("draft", "update", "reconcile", "copy"), FINANCE)
PARTS = (models.FeeTask, models.BudgetedCost, models.RealisedCost, models.DriverUnits, models.TaskBorder)

RULES = {
    **{name: rule for model in (*PARTS, models.PoolMember) for name, rule in fact_rules(model).items()},
    **fact_rules(models.FeeYear, buttons=YEAR_BUTTONS),
    **fact_rules(models.Population, view=REVIEWERS),
    **fact_rules(models.VotingShare, view=REVIEWERS),
    **fact_rules(models.CostPool, list_buttons={"share": FINANCE, "settle": FINANCE}),
    **admin_rules(
        models.Report, view=REVIEWERS, buttons={"propose": OFFICE, "open_vote": OFFICE}, list_buttons={"draft": FINANCE}
    ),
    **admin_rules(models.Discrepancy, view=REVIEWERS, buttons={"respond": OFFICE}),
    **admin_rules(models.Ballot, view=REVIEWERS, buttons={"vote": COUNCIL, "close": OFFICE}),
    **admin_rules(models.FeeLine, view=REVIEWERS, owned=True),
    **admin_rules(models.PoolSharing, view=REVIEWERS, owned=True),
    "admin:fee_figure": Rule(REVIEWERS, COUNCIL, REPORT, query=f"tso={OWN_TSO}&task=auctions"),
    "admin:fee_compare": Rule(REVIEWERS, args=REPORT),
    "admin:fee_what_if": Rule(REVIEWERS, args=REPORT, query="mix_0=1&mix_1=2"),
    "admin:fee_file": Rule(REVIEWERS, args=lambda world: [*REPORT(world), "xlsx"]),
    "admin:cost_pool_file": Rule(REVIEWERS, args=SHARING, owned=True),
    "portal:fees": Rule(TSO, private=lambda world: ["800,000.00"]),
    "portal:fee": Rule(TSO, args=lambda world: [YEAR], private=lambda world: [f"Fee of {OWN_TSO}"]),
    "portal:cost_pool_file": Rule(TSO, args=SHARING, owned=True),
    **api_rules("fee-reports", models.Report, REVIEWERS, write=FINANCE),
    **api_rules("fee-discrepancies", models.Discrepancy, REVIEWERS),
    **api_rules("fee-ballots", models.Ballot, REVIEWERS),
    **api_rules("fee-lines", models.FeeLine, REVIEWERS | TSO, owned=True),
    **api_rules("cost-pool-reports", models.PoolSharing, REVIEWERS | TSO, write=FINANCE, owned=True),
    "api:fee-reports-propose": Rule(REVIEWERS, OFFICE, REPORT),
    "api:fee-reports-notify": Rule(REVIEWERS, COUNCIL, REPORT),
    "api:fee-reports-open-vote": Rule(REVIEWERS, OFFICE, REPORT),
    "api:fee-discrepancies-answer": Rule(REVIEWERS, OFFICE, first_row(models.Discrepancy)),
    "api:fee-ballots-vote": Rule(REVIEWERS, COUNCIL, BALLOT),
    "api:fee-ballots-close": Rule(REVIEWERS, OFFICE, BALLOT),
}
