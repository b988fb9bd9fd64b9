"""The ledger's reports."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, Sum
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse

from sap.documents.links import document_url
from sap.documents.views import documents_of
from sap.ledger import reports
from sap.ledger.models import Account
from sap.ledger.reports import PARTY_ACCOUNTS, party_postings
from sap.registry.models import Participant, Party, Tso
from sap.web.access import allow, party_of
from sap.web.lists import PeriodForm, list_page
from sap.web.panels import Col, Figure, Figures, in_euros
from sap.web.roles import NOBODY, PARTIES, READERS


def _document_link(user: Any, rows: Any) -> Callable[[str], str]:
    """An entry may name something other than a document, such as a payment."""
    issued = set(documents_of(user).filter(number__in=rows.values("entry__document")).values_list("number", flat=True))
    return lambda number: document_url(user, number) if number in issued else ""


@allow(READERS, write=NOBODY)
def trial_balance(request: HttpRequest) -> HttpResponse:
    period, journal_url = PeriodForm(request.GET), reverse("admin:journal")
    columns = [
        Col("Account", "name", link=lambda row: f"{journal_url}?account={row.account}&{request.GET.urlencode()}"),
        *(Col(name.capitalize(), name, "money", total=True) for name in ("opening", "debit", "credit", "closing")),
    ]
    intro = "In euros. A debit balance is positive."
    return list_page(request, "Trial balance", reports.trial_balance(*period.days()), columns, form=period, intro=intro)


@allow(READERS, write=NOBODY)
def journal(request: HttpRequest) -> HttpResponse:
    period = PeriodForm(request.GET)
    rows = reports.postings_between(*period.days()).select_related("entry").order_by("-entry_id", "pk")
    to_document = _document_link(request.user, rows)
    columns = [
        Col("Entry", "entry_id"),
        Col("Date", "entry.date"),
        Col("Document", "entry.document", link=lambda row: to_document(row.entry.document)),
        Col("Account", "account"),
        Col("Party", "party"),
        Col("Debit", lambda row: max(row.amount, 0) or None, "money", total=True),
        Col("Credit", lambda row: max(-row.amount, 0) or None, "money", total=True),
        Col("Memo", "entry.memo"),
    ]
    return list_page(
        request,
        "Journal",
        rows,
        columns,
        search=["entry__document", "entry__memo", "party"],
        filters={"Account": "account"},
        form=period,
        intro="Every posting. Export a period for the general ledger.",
    )


def _parties() -> dict[str, Party]:
    return {party.ledger_key: party for party in (*Participant.objects.all(), *Tso.objects.all())}


@allow(READERS, write=NOBODY)
def party_accounts(request: HttpRequest) -> HttpResponse:
    sums = {
        account: Sum("amount", filter=Q(account=account), default=0) * sign
        for account, (_, sign) in PARTY_ACCOUNTS.items()
    }
    parties = _parties()
    rows = party_postings().order_by("party").values("party").annotate(**sums)
    columns = [
        Col("Party", "party", link=lambda row: reverse("admin:party_account", args=[row["party"]])),
        Col("Name", lambda row: getattr(parties.get(row["party"]), "name", "")),
        *(Col(label, account, "money", total=True) for account, (label, _) in PARTY_ACCOUNTS.items()),
    ]
    return list_page(request, "Parties' accounts", list(rows), columns)


def balance_figures(party: Party, url: str = "") -> Figures:
    balances = reports.party_balances(party.ledger_key)
    accounts = [Account.RECEIVABLE, Account.PAYABLE, *([Account.BUSINESS_ACCOUNT] * isinstance(party, Participant))]
    labelled = ((*PARTY_ACCOUNTS[account], balances.get(account, 0)) for account in accounts)
    return Figures([Figure(label, in_euros(sign * cents), url=url) for label, sign, cents in labelled])


def _account_page(request: HttpRequest, title: str, party: Party, **context: Any) -> HttpResponse:
    period = PeriodForm(request.GET)
    first, last = period.days()
    to_document = _document_link(request.user, party_postings().filter(party=party.ledger_key))
    columns = [
        Col("Date", "date"),
        Col("Document", "document", link=lambda row: to_document(row.document)),
        Col("What", "memo"),
        Col("Account", lambda row: PARTY_ACCOUNTS[row.account][0]),
        Col("Change", lambda row: PARTY_ACCOUNTS[row.account][1] * row.amount, "money"),
        Col("Balance", lambda row: PARTY_ACCOUNTS[row.account][1] * row.balance, "money"),
    ]
    rows = [row for row in reports.movements(party.ledger_key) if first <= row.date <= last]
    return list_page(request, title, rows, columns, form=period, panels=[balance_figures(party)], **context)


@allow(READERS, write=NOBODY)
def party_account(request: HttpRequest, key: str) -> HttpResponse:
    if (party := _parties().get(key)) is None:
        raise Http404
    return _account_page(request, party.name, party, parent=("Parties' accounts", reverse("admin:party_accounts")))


@allow(PARTIES, write=NOBODY)
def balance(request: HttpRequest) -> HttpResponse:
    party = party_of(request.user)
    assert party is not None
    return _account_page(request, "Balance", party, intro="Every movement on your accounts, newest first.")
