from sap.web.roles import APPROVER, FINANCE, OFFICE, READERS
from settlement.cycle.models import BillingRun, DraftDocument, HeldBorder
from settlement.cycle.services.holding import hold_border
from tests.routes import Rule, api_rules, first_row
from tests.routes.world import bill_two_months
from tests.web_fixtures import user_for


def prepare(world):
    bill_two_months(world, approve=False)
    hold_border("DE-FR", "Late prices", user_for("finance"))


def draft_run(world):
    return [BillingRun.objects.get(status="draft").pk]


RULES = {
    "admin:month_end": Rule(READERS),
    **{f"admin:{name}": Rule(FINANCE, FINANCE) for name in ("draft_month", "run_market", "hold_border")},
    "admin:release_border": Rule(FINANCE, FINANCE, first_row(HeldBorder)),
    "admin:draft_pdf": Rule(READERS, args=first_row(DraftDocument)),
    "admin:billing_runs": Rule(READERS),
    "admin:billing_run": Rule(READERS, args=draft_run),
    "admin:submit_run": Rule(FINANCE, FINANCE, draft_run),
    "admin:approve_run": Rule(APPROVER, APPROVER, draft_run),
    "admin:send_back_run": Rule(OFFICE, OFFICE, draft_run),
    "api:billing-runs-send-back": Rule(READERS, OFFICE, draft_run),
    "api:market": Rule(READERS, FINANCE),
    **api_rules("billing-runs", BillingRun, READERS, write=FINANCE),
    "api:billing-runs-review": Rule(READERS, args=draft_run),
    "api:billing-runs-submit": Rule(READERS, FINANCE, draft_run),
    "api:billing-runs-approve": Rule(READERS, APPROVER, draft_run),
    **api_rules("drafts", DraftDocument, READERS),
    "api:drafts-pdf": Rule(READERS, args=first_row(DraftDocument)),
    **api_rules("held-borders", HeldBorder, READERS, write=FINANCE),
}
