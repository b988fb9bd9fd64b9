"""Uploads, and forms on input tables."""

import io
import re

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from sap.files.declarations import TABLES
from sap.files.loader import load_files, load_rows
from sap.files.sheets import Blob
from sap.registry.models import BankAccountChange, Holiday, Participant
from sap.web.facts import cells_of, table_of
from sap.web.models import Upload

pytestmark = pytest.mark.usefixtures("jobs_run_at_once")
NEW_IBAN = "DE89370400440532013000"


def upload(client, **texts):
    files = [SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in texts.items()]
    return client.post("/admin/upload/", {"sent": files}, follow=True)


def confirm(client, preview):
    digest = re.search(r'name="digest" value="(\w+)"', preview.text)[1]
    return client.post(preview.request["PATH_INFO"], {"digest": digest}, follow=True)


def test_an_upload_shows_what_would_change_and_stores_it_only_when_confirmed(login, market):
    market.load(holidays="date,name\n2025-12-24,Eve")
    client = login("finance")
    preview = upload(client, holidays="date,name\n2025-12-24,Christmas Eve\n2025-12-31,Last day\n")
    assert "name: Eve → Christmas Eve" in preview.text
    assert Holiday.objects.get().name == "Eve"
    assert "These rows are stored" in confirm(client, preview).text
    assert [day.source.load.user for day in Holiday.objects.all()] == [client.user] * 2
    assert "These rows are stored" in confirm(client, preview).text


def test_an_upload_lists_every_error_and_offers_no_confirmation(login):
    client = login("finance")
    preview = upload(client, holidays="date\nsoon\n2025-12-24\nlater\n", empty="")
    assert "3 errors" in preview.text
    assert "Confirm and store" not in preview.text
    client.post(preview.request["PATH_INFO"], {"digest": Upload.objects.get().preview["digest"]})
    assert not Holiday.objects.exists()


def test_an_ambiguity_is_settled_without_sending_the_files_again(login):
    client = login("finance")
    preview = upload(client, holidays="date\n03/04/2025\n")
    assert "1 error" in preview.text
    confirm(client, client.post(preview.request["PATH_INFO"], {"check": "", "dates": "dmy"}, follow=True))
    assert str(Holiday.objects.get().date) == "2025-04-03"


def test_an_upload_is_not_stored_if_it_would_now_replace_something_else(login, market):
    client = login("finance")
    preview = upload(client, holidays="date,name\n2025-12-24,Mine\n")
    market.load(holidays="date,name\n2025-12-24,Theirs")
    assert "no longer do what the preview showed" in confirm(client, preview).text
    assert Holiday.objects.get().name == "Theirs"
    assert "name: Theirs → Mine" in client.get(preview.request["PATH_INFO"]).text


def test_a_blank_template_loads_once_it_is_filled_in(login):
    book = openpyxl.load_workbook(io.BytesIO(login("auditor").get("/admin/templates/holidays/").content))
    assert "Identifies the row" in book.active["A1"].comment.text
    book.active.append(["2025-12-24", "Eve"])
    book.save(filled := io.BytesIO())
    assert load_files([Blob("holidays.xlsx", filled.getvalue())]).problems == []
    assert Holiday.objects.get().name == "Eve"


def test_the_cells_of_a_stored_row_load_again_as_no_change(market):
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,right,cap,loss_percent\nBE-FR,BE,FR,PTR,none,2.5",
        border_shares="border,valid_from,tso,zone,share\nBE-FR,2024-01-01,RTE,FR,100",
        prices="zone,start,end,price\nBE,2025-10-26T02:00+01:00,2025-10-27,none\nNL,2025-01-01,2025-01-02,-1.2500",
    )
    rows = {t.name: [cells_of(t, row) for row in t.model.objects.all()] for t in TABLES if t.model.objects.exists()}
    changes = load_rows(rows, source="a test").changes
    assert {name: found.unchanged for name, found in changes.items()} == {name: len(rows[name]) for name in rows}


def change_p01(client, **values):
    cells = cells_of(table_of(Participant), Participant.objects.get(pk="P01"))
    return client.post("/admin/registry/participant/P01/edit/", cells | values, follow=True)


def test_a_form_has_the_checks_of_a_file_and_its_history_names_the_author(login, market):
    market.load_parties()
    client = login("finance", name="first-clerk")
    assert list(change_p01(client, iban="LU00").context["form"].errors) == ["iban"]
    page = change_p01(client, city="Esch", participant="P99")
    assert re.search(r"first-clerk</td><td[^>]*>city: Luxembourg → Esch<", page.text)
    assert not Participant.objects.filter(pk="P99").exists()


def test_a_row_in_use_cannot_be_withdrawn(login, market):
    market.load_first_invoice()
    client = login("finance")
    assert "still used by" in client.post("/admin/registry/participant/P01/withdraw/").text
    client.post("/admin/registry/holiday/add/", {"date": "2025-12-24"})
    client.post(f"/admin/registry/holiday/{Holiday.objects.get().pk}/withdraw/")
    assert not Holiday.objects.exists()


def test_a_new_bank_account_waits_for_a_second_person(login, market):
    market.load_parties()
    clerk = login("finance")
    assert "waits for a second person" in change_p01(clerk, iban=NEW_IBAN).text
    approval = f"/admin/registry/bankaccountchange/{BankAccountChange.objects.get().pk}/approve/"
    assert clerk.post(approval).status_code == 403
    assert Participant.objects.get(pk="P01").iban != NEW_IBAN
    approver = login("approver")
    assert "A new bank account of P01" in approver.get("/admin/").text
    approver.post(approval)
    assert Participant.objects.get(pk="P01").iban == NEW_IBAN
