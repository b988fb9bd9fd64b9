"""Month end as finance and an approver go through it, on 14 February 2025."""

import re
from datetime import UTC, date, datetime

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from sap.documents.models import Document
from settlement.cycle.models import BillingRun
from settlement.cycle.services.completeness import coverage
from tests.reading_pdfs import pages_of

pytestmark = pytest.mark.usefixtures("jobs_run_at_once")
GAP = "zone,start,withdrawn,end,price\nFR,2025-01-11,yes,,"


@pytest.fixture(autouse=True)
def invoice_day(market, monkeypatch):
    market.load_first_invoice()
    market.run("2025-02-13")
    monkeypatch.setattr(timezone, "now", lambda: datetime(2025, 2, 14, 9, tzinfo=UTC))


def february():
    return BillingRun.objects.get(month="2025-02-01")


def submitted_by(client):
    client.post("/admin/month-end/run-the-market/", {"until": "2025-02-14"})
    client.post(f"/admin/billing-runs/{february().pk}/submit/")
    return february()


def approve(client, run):
    return client.post(f"/admin/billing-runs/{run.pk}/approve/", {"digest": run.digest}, follow=True)


def test_from_draft_to_mail(login, mailoutbox):
    clerk, approver = login("finance"), login("approver")
    assert "Review the draft" in clerk.post("/admin/month-end/draft/", follow=True).text
    review = clerk.get(f"/admin/billing-runs/{february().pk}/")
    first = review.context["listing"].rows[0]
    assert (first.party, first.before, first.total, first.flagged) == ("P01", 35183180, -678662, True)
    assert not review.context["listing"].rows[-1].flagged
    preview = "".join(pages_of(clerk.get(f"/admin/month-end/drafts/{first.draft}/pdf/").content))
    assert "DRAFT" in preview.upper()
    assert "6,786.62" in preview

    run = submitted_by(clerk)
    assert "waits for a second person" in approver.get("/admin/").text
    assert "documents are issued" in approve(approver, run).text
    assert february().approved_by == approver.user
    assert sorted(mail.to[0] for mail in mailoutbox) == ["p01@example.org", "p02@example.org", "p04@example.org"]
    assert "already issued" in approve(approver, run).text


def test_even_a_superuser_needs_a_second_person():
    client = Client()
    client.force_login(User.objects.create_superuser("root"), "django.contrib.auth.backends.ModelBackend")
    assert "A second person must approve" in approve(client, submitted_by(client)).text
    assert not february().documents.exists()


def test_a_draft_whose_inputs_changed_cannot_be_approved(login, market):
    run, approver = submitted_by(login("finance")), login("approver")
    market.load(prices="zone,start,end,price\nFR,2025-01-01,2025-01-11,91")
    assert "Inputs have been loaded since" in approver.get(f"/admin/billing-runs/{run.pk}/").text
    assert "have changed since it was drafted" in approve(approver, run).text
    assert not february().documents.exists()


def test_a_run_that_is_sent_back_must_be_submitted_again(login):
    run, approver = submitted_by(login("finance")), login("approver")
    approver.post(f"/admin/billing-runs/{run.pk}/send-back/")
    assert "has not been submitted" in approve(approver, run).text


def test_the_grid_shows_which_days_lack_prices(market, login):
    market.load(prices=GAP)
    market.load(prices="zone,start,end,price\nFR,2025-01-11,2025-01-12T06:00,none\nFR,2025-01-31,2025-02-03,70")
    assert {one.series: one.days for one in coverage(date(2025, 1, 1), date(2025, 1, 30))} == {
        "DE": ["complete"] * 31,
        "FR": ["complete"] * 11 + ["partly"] + ["missing"] * 17 + ["ahead", "complete"],
    }
    clerk = login("finance")
    assert "Inputs of January are missing for FR" in clerk.get("/admin/").text
    assert re.search(r"FR.*2025-01-12T06:00", clerk.post("/admin/month-end/draft/", follow=True).text)


def test_through_the_api_a_late_border_is_held_back_and_the_rest_issued(market, api):
    market.load(prices=GAP)
    clerk, approver = api("finance"), api("approver")
    assert clerk.post("/api/v1/billing-runs/").json()["status"] == "failed"
    held = clerk.post("/api/v1/held-borders/", {"border": "DE-FR", "reason": "No French prices"}).json()
    assert "waiting for review" in clerk.post("/api/v1/market/", {"until": "2025-02-14"}).json()["outcome"]
    run = clerk.post(f"/api/v1/billing-runs/{february().pk}/submit/").json()
    job = approver.post(f"/api/v1/billing-runs/{run['id']}/approve/", {"digest": run["digest"]})
    assert (job.status_code, job.json()["status"]) == (202, "done")
    assert {document.kind for document in Document.objects.filter(period="2025-02-01")} == {"invoice"}
    assert clerk.delete(f"/api/v1/held-borders/{held['id']}/").status_code == 400
