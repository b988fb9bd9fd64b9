"""January's remuneration for P01 is 60 MW × 744 h × 5.00 = 223,200.00, and its instalment 87,600.00."""

import io
import re
from datetime import date

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from settlement.shadow.models import ShadowSettlement
from tests.clearing.rights.test_pages import text
from tests.holders import PRICES, sell_a_year


@pytest.fixture
def billed(market):
    sell_a_year(market).run("2025-02-14")
    return market


def upload(client, content, name="ours.csv", **terms):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return client.post("/api/v1/shadow-settlements/", {"month": "2025-01", "file": file, **terms}, format="multipart")


def verdicts(client, response):
    assert response.status_code == 201, response.json()
    rows = client.get(f"/api/v1/shadow-settlements/{response.json()['id']}/differences/").json()["results"]
    return [(row["kind"], row["difference"], row["verdict"]) for row in rows]


def test_differences_come_largest_first_and_a_later_correction_closes_the_gap(billed, api):
    client = api("participant", "P01")
    sent = upload(
        client, "kind,from,to,amount\nuiosi,DE,FR,-200000\nuiosi,DE,FR,-23800\nsecurity,FR,DE,-5\nreturn,DE,FR,0"
    )
    assert verdicts(client, sent) == [
        ("rights", "87600.00", "only_issued"),
        ("uiosi", "600.00", "differs"),
        ("security", "5.00", "only_own"),
        ("return", "0.00", "agrees"),
    ]
    billed.load(prices=f"{PRICES}FR,2025-01-10T08:00,2025-01-10T18:00,56")
    billed.run("2025-03-14")
    assert ("uiosi", "0.00", "agrees") in verdicts(client, sent)


@pytest.mark.parametrize("basis", ["delivery", "billing"])
@pytest.mark.parametrize(("role", "party", "table"), [("participant", "P01", "lines"), ("tso", "RTE", "statements")])
def test_a_partys_own_rows_of_the_export_agree(billed, api, role, party, table, basis):
    client, rows = api(role, party), billed.table(table, **{role: party})
    content = "\n".join(",".join(cells) for cells in (rows[0], *(row.values() for row in rows)))
    month = "2025-02" if basis == "billing" else "2025-01"
    assert {verdict for *_, verdict in verdicts(client, upload(client, content, month=month, basis=basis))} == {
        "agrees"
    }


def test_a_tso_is_compared_only_in_the_columns_that_it_gives(billed, api):
    client = api("tso", "RTE")
    sent = upload(client, "Border;Income;Remuneration\nDE-FR;73.000,00;-186.000,00")
    assert verdicts(client, sent) == [("remuneration", "372000.00", "opposite_sign"), ("income", "0.00", "agrees")]


def test_a_workbook_whose_months_became_dates(billed, api):
    book, data, client = openpyxl.Workbook(), io.BytesIO(), api("participant", "P01")
    for row in (
        ["delivery_month", "kind", "amount"],
        [date(2025, 1, 1), "rights", 87600],
        [date(2025, 2, 1), "rights", 1],
    ):
        book.active.append(row)
    book.save(data)
    sent = upload(client, data.getvalue(), "ours.xlsx")
    assert (sent.json()["left_out"], verdicts(client, sent)[-1]) == (1, ("rights", "0.00", "agrees"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("kind,amount\nuiosi,abc", "ours.csv, row 2, column amount"),
        ("kind,amount\nbonus,1", "row 2, column kind"),
        ("participant,kind,amount\nP02,uiosi,1", "not one of P01"),
        ("kind,from,to,amount\nuiosi,DE,,1", "Only one end"),
        ("kind,from,to,amount\nuiosi,DE,PL,1", "No border joins"),
        ("delivery_month,kind,amount\n2025-13,uiosi,1", "is no month"),
        ("delivery_month,kind,amount\n2025-03,uiosi,1", "No row is of delivery month 2025-01"),
        ("colour,size\nred,1", "It needs kind, amount"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(market, api, content, message):
    market.load_parties()
    assert message in upload(api("participant", "P01"), content).json()["detail"]
    assert not ShadowSettlement.objects.exists()


@pytest.mark.parametrize(
    ("role", "party", "content", "amount"),
    [
        ("participant", "P01", b"kind,amount\nuiosi,-1", "223,200.00"),
        ("tso", "RTE", b"border,net\nDE-FR,1", "113,000.00"),
    ],
)
def test_in_the_portal_each_line_opens_into_its_explanation(billed, login, role, party, content, amount):
    client = login(role, party)
    form = {"month": "2025-01", "basis": "delivery", "file": SimpleUploadedFile("ours.csv", content)}
    page = client.post(reverse("portal:new_shadow"), form, follow=True)
    assert "Differs" in text(page)
    explanation = client.get(re.search(r'href="(/portal/explain/[^"]+)"', page.content.decode())[1])
    assert amount in text(explanation)


@pytest.mark.parametrize("month", ["Jan-25", "January 2025", "01/2025", "1.2025"])
def test_a_month_as_spreadsheets_and_people_write_it(market, api, month):
    market.load_parties()
    assert upload(api("participant", "P01"), f"delivery_month,kind,amount\n{month},uiosi,1").status_code == 201
