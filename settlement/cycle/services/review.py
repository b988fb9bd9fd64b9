"""A billing run beside the month before, for the people who review it."""

from dataclasses import dataclass
from typing import Any

from sap.core.errors import Refusal
from sap.core.market_time import add_months
from sap.core.money import Cents
from sap.database.locking import writing
from settlement.cycle.models import BillingRun
from settlement.invoicing.services.invoices import SELF_BILLING

FLAGGED = 5


@dataclass
class Comparison:
    """Totals are positive when the party owes."""

    role: str
    party: str
    name: str
    total: Cents = 0
    before: Cents = 0
    draft: int | None = None
    document: str | None = None
    flagged: bool = False

    @property
    def change(self) -> Cents:
        return self.total - self.before


def _totals(rows: Any) -> list[tuple[tuple[str, str, str], Any, Cents]]:
    names = ("participant_id", "participant__name", "tso_id", "tso__name", "pk", "total")
    return [
        (("participant", participant, name) if participant else ("tso", tso, tso_name), pk, total)
        for participant, name, tso, tso_name, pk, total in rows.exclude(kind=SELF_BILLING).values_list(*names)
    ]


def compare(run: BillingRun) -> list[Comparison]:
    """The largest changes come first, and are flagged. A correction is compared with nothing."""
    issued = run.status == BillingRun.Status.ISSUED
    found = {}
    for key, pk, total in _totals(run.documents if issued else run.drafts):
        found[key] = Comparison(*key, total, draft=None if issued else pk, document=pk if issued else None)
    previous = BillingRun.objects.filter(month=add_months(run.month, -1), correction=0).first()
    if previous and not run.correction:
        for key, _, total in _totals(previous.documents):
            found.setdefault(key, Comparison(*key)).before = total
    rows = sorted(found.values(), key=lambda row: (-abs(row.change), row.party))
    for row in rows[:FLAGGED] if any(row.before for row in rows) else ():
        row.flagged = row.change != 0
    return rows


@writing()
def reopen(run: BillingRun) -> None:
    """The approver, or finance itself, takes a submitted run back to review."""
    submitted = BillingRun.objects.filter(pk=run.pk, status=BillingRun.Status.SUBMITTED)
    if not submitted.update(status=BillingRun.Status.DRAFT, submitted_by=None):
        raise Refusal(f"{run} is not waiting for approval.")
    run.refresh_from_db()
