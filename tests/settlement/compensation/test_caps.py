"""November and December: each raises 146,400.00 of instalments, and only curtailed hours have a spread."""

import pytest
from django.urls import reverse

from sap.core.errors import Refusal
from settlement.compensation.rules.caps import Room, capped
from tests.clearing.rights.test_pages import text
from tests.holders import CURTAILMENTS, INCOME, PRICES, cut, sell_a_year


def two_months(market, cap, spread=200):
    """All 100 MW are curtailed for ten hours of November, which claims 1,000 × the spread."""
    sell_a_year(market, f"FTR,implicit,{cap},spread,0", "2025-11-01")
    market.load(prices=f"{PRICES}FR,2025-01-01,2026-01-01,50", curtailments=CURTAILMENTS + cut(0, day="2025-11-10"))
    market.load(prices=f"{PRICES}FR,2025-11-10T08:00,2025-11-10T18:00,{50 + spread}")
    return market


def settle(market, november=3600, december=0):
    market.load(
        short_term_income=f"{INCOME}DE-FR,2025-11-01,2025-12-01,{november},0\nDE-FR,2025-12-01,2026-01-01,0,{december}"
    )
    market.run("2026-01-15")
    assert market.findings() == []
    return market.cells("caps", "period cap uncapped paid")


def test_the_room_deducts_everything_that_ranks_before_security():
    assert Room(1_000_000, 200_000, 30_000, 4_000, 500, 60, 7).total == 1_225_433


def test_a_cap_is_split_by_the_claims_to_the_cent():
    assert capped({"B": 100, "A": 100, "C": 100}, 200) == {"A": 67, "B": 67, "C": 66}
    assert capped({"A": 100, "B": 50}, 151) == {"A": 100, "B": 50}


def test_without_a_cap_all_is_paid_and_no_income_is_needed(market):
    two_months(market, "none").run("2026-01-15")
    assert market.cells("lines", "participant amount", kind="security") == ["P01,-120000.00", "P02,-80000.00"]
    assert market.table("caps") == []


def test_a_monthly_cap_is_never_made_up_for(market):
    assert settle(two_months(market, "monthly")) == ["2025-11,150000.00,200000.00,150000.00"]
    assert market.cells("lines", "participant amount", kind="security") == ["P01,-90000.00", "P02,-60000.00"]
    assert market.table("lines", kind="cap_true_up") == []


def test_a_yearly_cap_pays_on_account_and_settles_up_with_december(market):
    assert settle(two_months(market, "yearly")) == [
        "2025,296400.00,200000.00,200000.00",
        "2025-11,150000.00,200000.00,150000.00",
    ]
    true_ups = market.cells("lines", "participant delivery_month amount", kind="cap_true_up")
    assert true_ups == ["P01,2025-12,-30000.00", "P02,2025-12,-20000.00"]


def test_a_bad_december_takes_back_what_was_paid_on_account(market):
    assert settle(two_months(market, "yearly"), december=-196_400)[0] == "2025,100000.00,200000.00,100000.00"
    assert market.cells("lines", "amount", kind="cap_true_up") == ["20000.00", "30000.00"]


def test_a_month_without_room_pays_nothing(market):
    assert settle(two_months(market, "monthly"), november=-200_000) == ["2025-11,0.00,200000.00,0.00"]
    assert market.table("lines", kind="security") == []


def test_a_late_change_to_november_moves_its_cap_and_the_true_up(market):
    settle(two_months(market, "yearly"))
    market.load(short_term_income=f"{INCOME}DE-FR,2025-11-01,2025-12-01,13600,0")
    market.run("2026-02-13")
    lines = market.cells("lines", "kind delivery_month amount", billing_month="2026-02", participant="P01")
    assert lines == ["cap_true_up,2025-12,6000.00", "security,2025-11,-6000.00"]


def test_missing_short_term_income_stops_the_month_and_issues_nothing(market):
    with pytest.raises(Refusal, match="needs the short-term income of DE-FR for 2025-11-01"):
        two_months(market, "monthly").run("2025-12-31")
    assert market.table("invoices", billing_month="2025-12") == []


def test_the_cap_page_shows_the_year_and_names_holders_only_to_the_office(market, login, api):
    two_months(market, "yearly").load(
        short_term_income=f"{INCOME}DE-FR,2025-11-01,2025-12-01,3600,0", tsos="tso,name,country\nELIA,Elia,BE"
    )
    market.run("2025-12-31")
    assert "€0.00 If the year ended now" in text(login("finance").get(reverse("admin:border_cap", args=["DE-FR"])))
    settle(market)
    office = login("auditor").get(reverse("admin:border_cap", args=["DE-FR"]))
    assert b"Nov, Room: 150,000.00 EUR" in office.content
    assert "P01 120,000.00 90,000.00 30,000.00" in text(office)
    url = reverse("portal:border_cap", args=["DE-FR"])
    own = text(login("tso", "RTE").get(url))
    assert "Nov 2025 150,000.00 200,000.00 150,000.00 50,000.00" in own
    assert "P01" not in own
    assert login("tso", "ELIA").get(url).status_code == 404
    assert api("tso", "ELIA").get("/api/v1/caps/").json()["results"] == []
    assert api("tso", "RTE").get("/api/v1/borders/DE-FR/cap/").json()["true_up"] == "50000.00"
