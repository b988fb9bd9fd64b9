"""Invoices to the TSOs: what is due in total, less what was invoiced, in the instalments that are left (SAP 11)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet, Sum

from fees.kinds import FEE_INVOICE
from fees.models import FeeLine, FeeYear, PoolSharing, Report
from fees.rules.basis import number_text
from fees.rules.schedule import due_date, instalment, months_left
from fees.services.pools import newest_sharings
from fees.services.standing import approved_reports
from sap.core.errors import Refusal
from sap.core.market_time import month_label, month_of
from sap.core.money import Cents, percent, round_cents
from sap.core.working_days import WorkingDays
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Tso
from sap.registry.services import working_days

Amounts = Mapping[str, Mapping[str, Cents]]  # by TSO, and task or pool


@dataclass(frozen=True)
class Claim:
    """What a report says that the TSOs owe in total, and how much of it this invoice day takes."""

    key: str
    report: str  # the document's number
    totals: Amounts
    months: int
    account: str
    year: int | None = None
    pool: str | None = None

    @property
    def lines(self) -> QuerySet[FeeLine]:
        return (
            FeeLine.objects.filter(year=self.year) if self.year else FeeLine.objects.filter(year=None, name=self.pool)
        )


def invoiced(lines: QuerySet[FeeLine]) -> dict[str, dict[str, Cents]]:
    found: dict[str, dict[str, Cents]] = defaultdict(dict)
    for tso, name, amount in lines.values_list("tso", "name").annotate(total=Sum("amount")):
        found[tso][name] = amount
    return found


def _fee_claims(day: date) -> Iterator[Claim]:
    applying: dict[int, Report] = {}
    for report in approved_reports().filter(effective__lte=day, year__lte=day.year):
        if report.approval.day <= day:
            applying.setdefault(report.year_id, report)
    billed_elsewhere = set(FeeYear.objects.filter(invoiced_elsewhere=True).values_list("year", flat=True))
    for year, report in sorted(applying.items()):
        key, number = f"fee {year} {month_label(day)}", report.approval.document_id
        if year not in billed_elsewhere:
            yield Claim(key, number, report.fees, months_left(year, day), Account.FEE_INCOME, year=year)


def _pool_claim(sharing: PoolSharing) -> Claim:
    totals = {tso: {sharing.pool_id: amount} for tso, amount in sharing.shares.items()}
    key = f"cost share {sharing.document_id}"
    return Claim(key, sharing.document_id, totals, 1, Account.COST_SHARING, pool=sharing.pool_id)


@writing()
def invoice_fees(day: date, *, notify: bool) -> list[Document]:
    """The month's instalment of each approved report that applies by that day. A month is invoiced once."""
    return [document for claim in _fee_claims(day) for document in _invoice(claim, day, notify)]


@writing()
def settle_pools(day: date, *, notify: bool) -> list[Document]:
    """Invoices or credits each TSO's share of each pool, less what it was invoiced before."""
    claims = [_pool_claim(sharing) for sharing in newest_sharings() if sharing.day <= day]
    return [document for claim in claims for document in _invoice(claim, day, notify)]


def _invoice(claim: Claim, day: date, notify: bool) -> list[Document]:
    if Document.objects.filter(key__startswith=f"{claim.key} ").exists():
        return []
    before, calendar, drafts = invoiced(claim.lines), working_days(), []
    tsos = Tso.objects.in_bulk(claim.totals.keys() | before.keys())
    if missing := sorted(claim.totals.keys() - tsos.keys()):
        cause = f"Report {claim.report} charges {', '.join(missing)}, which has been withdrawn from tsos."
        raise Refusal(cause, "Load it again, so that it can be invoiced.")
    for _, tso in sorted(tsos.items()):
        if draft := _draft(claim, tso, before[tso.code], day, calendar):
            drafts.append(draft)
    documents = issue(drafts, notify=notify)
    FeeLine.objects.bulk_create(
        FeeLine(document=d, tso_id=d.party_code, year_id=claim.year, name=line["name"], amount=line["amount"])
        for d in documents
        for line in d.content["lines"]
    )
    return documents


def _draft(claim: Claim, tso: Tso, before: Mapping[str, Cents], day: date, calendar: WorkingDays) -> Draft | None:
    totals = claim.totals.get(tso.code, {})
    amounts = instalment(totals, before, claim.months)
    if not amounts:
        return None
    net = sum(amounts.values())
    last = claim.lines.filter(tso=tso).order_by("pk").last()
    # A correction keeps the VAT rate of what it corrects.
    corrects = last.document if last and (net < 0 or (claim.year or day.year) < day.year) else None
    rate = Decimal(corrects.content["vat_percent"]) if corrects else tso.vat_percent
    vat = round_cents(net * percent(rate))
    content = {
        "year": claim.year,
        "pool": claim.pool,
        "report": claim.report,
        "instalments_left": claim.months,
        "corrects": corrects and corrects.number,
        "lines": [
            {"name": name, "total": totals.get(name, 0), "before": before.get(name, 0), "amount": amount}
            for name, amount in amounts.items()
        ],
        "net": net,
        "vat_percent": number_text(rate),
        "vat": vat,
    }
    legs = [Leg(claim.account, -net, tso.ledger_key), Leg(Account.VAT_OUTPUT, -vat)]
    due = due_date(day, net + vat, calendar)
    return Draft(f"{claim.key} {tso.code}", FEE_INVOICE.name, tso, month_of(day), day, content, net + vat, due, legs)
