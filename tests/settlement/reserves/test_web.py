"""A day from allocation to statement and report, through the pages and through the API."""

import pytest
from django.urls import reverse

from clearing.balancing.models import BalancingDay, ForecastValidation
from clearing.balancing.services.publications import PUBLICATIONS
from sap.documents.models import Document
from tests.clearing.balancing.loading import energy_bids, hours, load, load_market


@pytest.fixture(autouse=True)
def inputs(db):
    load_market()
    prices = [{"zone": zone, "price": price, **hours(0, 4)} for zone, price in (("AT", 50), ("CZ", 76))]
    load(energy_bids=energy_bids("actual", (76, 75, 70, 55)), prices=prices)


def test_through_the_pages(login, client, jobs_run_at_once):
    finance, approver = login("finance"), login("approver")
    finance.post(reverse("admin:balancing_balancingday_allocate"), {"day": "2025-03-03"})
    finance.post(reverse("admin:balancing_balancingday_validate", args=[BalancingDay.objects.get().pk]))
    assert ForecastValidation.objects.get().error_one == 600_00
    assert "Balancing capacity of 2025-03 is to be settled" in finance.get(reverse("admin:index")).text

    draft = reverse("admin:reserves_reservemonth_draft")
    assert "No day of 2025-02 has been allocated" in finance.post(draft, {"month": "2025-02"}).text
    assert "5,290.00" in finance.post(draft, {"month": "2025-03"}, follow=True).text
    approver.post(reverse("admin:reserves_reservemonth_settle", args=["2025-03-01"]))
    assert "5,290.00" in login("tso", "CEPS").get(reverse("portal:balancing")).text

    approver.post(reverse("admin:reserves_reservemonth_report"), {"period": "2025-Q1"})
    assert "<svg" in client.get(reverse("public:forecast_reports")).text
    assert "raised from 10% to 13%" in client.get("/public/balancing/2025-03-03/").text
    for name in PUBLICATIONS:
        assert "2025-03-03" in client.get(f"/public/balancing/2025-03-03/{name}/?export=csv").text
    statement = Document.objects.filter(kind="balancing_statement").first()
    for wrong in ("balancing/2025-02-30/", "balancing/2025-03-03/other/", f"balancing-reports/{statement}.pdf"):
        assert client.get(f"/public/{wrong}").status_code == 404


def test_through_the_api(api):
    finance, days = api("finance"), "/api/v1/balancing-days/"
    assert "No zone has reserve demand" in finance.post(days, {"day": "2025-03-04"}).json()["detail"]
    assert [finance.post(days, {"day": "2025-03-03"}).status_code for _ in range(2)] == [201, 200]
    rows = finance.get(f"{days}2025-03-03/tables/reserved_capacity/").json()["results"]
    assert [(row["mw"], row["price"]) for row in rows] == [("100", "20.00"), ("130", "20.00")]
    assert finance.post(f"{days}2025-03-03/validate/").json()["error_two"] == "600.00"
    assert api("approver").post("/api/v1/balancing-months/", {"month": "2025-03"}).json()["deficit"] == "1380.00"
    assert finance.post("/api/v1/forecast-reports/", {"period": "2025"}).json()["content"]["days_allocated"] == 1
    bids = api("tso", "CEPS").get("/api/v1/accepted-reserve-bids/").json()["results"]
    assert (bids[0]["code"], bids[0]["accepted_mw"], {bid["zone"] for bid in bids}) == ("secret-cz", "50", {"CZ"})
