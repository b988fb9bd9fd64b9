"""Fees follow from their reports, and invoices from the fees."""

from collections.abc import Iterator

from django.db.models import Sum

from fees.kinds import FEE_INVOICE
from fees.models import FeeLine, Outcome, PoolSharing, Report
from fees.rules.voting import passes
from fees.services.invoicing import invoiced
from fees.services.pools import shares_in
from sap.audits import AUDITS, Audit
from sap.core.money import grouped
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import balances
from sap.registry.models import Tso, party_key


def miscalculated() -> Iterator[str]:
    for report in Report.objects.select_related("document"):
        for task in report.calculation.sap_tasks:
            if task.fees != {tso: fees[task.name] for tso, fees in report.fees.items() if task.name in fees}:
                yield f"{report}: the fees for '{task.name}' do not follow from its inputs."
    for sharing in PoolSharing.objects.select_related("document"):
        if sharing.shares != {share.member.tso: share.amount for share in shares_in(sharing.document.content)}:
            yield f"{sharing}: the shares do not follow from its inputs."


def miscounted() -> Iterator[str]:
    for outcome in Outcome.objects.select_related("ballot__report"):
        ballot = outcome.ballot
        if outcome.passed != passes(ballot.round, ballot.seats, ballot.in_favour):
            yield f"{ballot.report}: the votes do not give the recorded result ({outcome})."
    for report in Report.objects.filter(approval__minutes=""):
        if not report.ballots.filter(subject="report", outcome__passed=True):
            yield f"{report} is approved without a vote or minutes."


def misinvoiced() -> Iterator[str]:
    lines = dict(FeeLine.objects.values_list("document").annotate(total=Sum("amount")))
    for invoice in Document.objects.filter(kind=FEE_INVOICE.name):
        if lines.get(invoice.number, 0) + invoice.content["vat"] != invoice.total:
            yield f"The lines and VAT of {invoice} do not add up to its total."
    for account, for_pools in ((Account.FEE_INCOME, False), (Account.COST_SHARING, True)):
        booked = balances(account)
        for tso, amounts in invoiced(FeeLine.objects.filter(year__isnull=for_pools)).items():
            total, credited = sum(amounts.values()), -booked.get(party_key(Tso.ROLE, tso), 0)
            if total != credited:
                yield f"{tso} was invoiced {grouped(total)}, but '{account.label}' holds {grouped(credited)}."


AUDITS.add(Audit("Fees and cost shares follow from their reports' inputs", miscalculated))
AUDITS.add(Audit("The council's decisions follow from its votes", miscounted))
AUDITS.add(Audit("Fee invoices agree with their lines and with the ledger", misinvoiced))
