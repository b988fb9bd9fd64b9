"""Lists and reports over a market with issued documents. The amounts are those of the first invoices."""

import csv
import io
import re
import zipfile
from datetime import date
from html import unescape

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sap.ledger.reports import trial_balance
from sap.web.hooks import ADMIN_MENU, API, PORTAL_MENU, Resource
from settlement.invoicing.reports import aged_receivables
from tests.markets import FIRST_INVOICE
from tests.routes.world import MARKUP


@pytest.fixture
def billed(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    return market


def exported(client, url, **query):
    return list(csv.DictReader(io.StringIO(client.get(url, {**query, "export": "csv"}).content.decode("utf-8-sig"))))


def test_a_tso_sees_its_own_lines_and_downloads_its_year(billed, login):
    client = login("tso", "RTE")
    [line] = exported(client, "/portal/statements/")
    assert (line["Delivery month"], line["Income"], line["Net"]) == ("2025-01", "114500.79", "-4418.01")
    assert exported(client, "/portal/statements/", border="AT-CZ") == []
    archive = zipfile.ZipFile(io.BytesIO(client.get("/portal/documents/year/2025/").content))
    assert {f"statements/{line['Statement']}_RTE.{extension}" for extension in ("pdf", "xlsx")} <= set(
        archive.namelist()
    )
    assert client.get("/portal/documents/year/2024/").status_code == 404


@pytest.mark.parametrize(
    ("role", "party", "pages"),
    [
        ("tso", "RTE", ["/portal/statements/", "/portal/documents/ST-2025-000002/"]),
        ("participant", "P04", ["/portal/invoices/", "/portal/invoices/lines/"]),
        ("auditor", None, ["/admin/documents/document/INV-2025-000004/change/"]),
    ],
)
def test_every_linked_amount_opens_into_the_same_amount(billed, login, role, party, pages):
    client = login(role, party)
    for page in pages:
        amounts = re.findall(r'href="([^"]+)">-?([\d,]+\.\d\d)</a>', client.get(page).text)
        assert amounts
        for url, amount in dict(amounts).items():
            opened = client.get(unescape(url))
            assert (opened.status_code, amount in opened.text) == (200, True), url


def test_the_trial_balance_balances_and_carries_the_opening_forward(billed):
    january = {row.account: row for row in trial_balance(date.min, date(2025, 1, 31))}
    february = trial_balance(date(2025, 2, 1), date.max)
    assert january["vat_output"].credit == 5112086
    assert {row.account: row.opening for row in february if row.opening} == {
        account: row.closing for account, row in january.items() if row.closing
    }
    assert sum(row.debit for row in february) == sum(row.credit for row in february) > 0


def test_the_vat_summary_agrees_with_the_ledger(billed, api):
    rows = api("auditor").get("/api/v1/reports/vat/", {"last": "2025-01-31"}).json()
    assert [(r["country"], r["charged_base"], r["vat_due"]) for r in rows if r["vat_percent"] == "17"] == [
        ("LU", "300710.94", "51120.86")
    ]
    due = sum(int(row["vat_due"].replace(".", "")) for row in api("auditor").get("/api/v1/reports/vat/").json())
    assert due == -sum(row.closing for row in trial_balance(date.min, date.max) if row.account.startswith("vat_"))


@pytest.mark.parametrize(
    ("day", "age"), [(22, "not_due"), (23, "days_1_to_7"), (29, "days_1_to_7"), (30, "days_8_to_30")]
)
def test_receivables_age_from_their_due_date(market, day, age):
    market.load_first_invoice()
    market.run("2025-01-15")
    row = aged_receivables(date(2025, 1, day))[0]
    assert (row["party"], row[age], row["total"]) == ("participant:P01", 35183180, 35183180)


def test_a_participant_sees_its_business_account_move(billed, login):
    rows = [row for row in exported(login("participant", "P01"), "/portal/balance/") if "Business" in row["Account"]]
    assert [(row["Change"], row["Balance"]) for row in rows] == [("-351831.80", "899648168.20"), ("900000000.00",) * 2]


def test_a_bad_period_is_explained(login):
    response = login("auditor").get("/admin/ledger/journal/", {"first": "2025-02-30"})
    assert (response.status_code, "Write a day as" in response.text) == (400, True)


def test_an_admin_export_follows_the_search_and_keeps_a_name_as_text(market, login):
    market.load_parties()
    market.load(participants=(FIRST_INVOICE / "participants.csv").read_text().replace("Alder", MARKUP))
    client = login("auditor")
    book = openpyxl.load_workbook(io.BytesIO(client.get("/admin/registry/participant/export/?q=P01").content))
    assert [(cell.value[: len(MARKUP)], cell.data_type) for cell in book.active["B"][1:]] == [(MARKUP, "s")]


def test_query_counts_of_lists_do_not_grow_with_their_rows(billed, login):
    def counts():
        found = {}
        for client, url in visits:
            with CaptureQueriesContext(connection) as queries:
                status = client.get(url).status_code
            if status == 200:
                found[client.user.username, url] = len(queries)
        return found

    resources = [r.prefix.replace("/", "-") for r in API if isinstance(r, Resource) and hasattr(r.viewset, "list")]
    office = [*(item.route for item in ADMIN_MENU), *(f"api:{name}-list" for name in resources)]
    auditor, parties = login("auditor"), [login("tso", "RTE"), login("participant", "P01")]
    visits = [(auditor, reverse(route)) for route in office]
    visits += [(party, reverse(item.route)) for party in parties for item in PORTAL_MENU]
    before = counts()
    billed.load(
        prices="zone,start,end,price\nDE,2025-02-01,2025-04-01,80\nFR,2025-02-01,2025-04-01,81",
        tsos="tso,name,country\nELIA,Elia,BE\nAPG,APG,AT",
    )
    billed.run("2025-04-14")
    after = counts()
    assert len(before) > 40
    assert {visit: (before[visit], count) for visit, count in after.items() if count > before[visit]} == {}
