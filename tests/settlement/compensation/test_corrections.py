"""January was billed on 14 February. Then its inputs change."""

import pytest
from django.urls import reverse

from sap.core.errors import Refusal
from sap.documents.models import Document
from settlement.compensation.services import corrections, delivery
from settlement.cycle.models import BillingRun
from settlement.cycle.services import approval
from settlement.cycle.services.holding import hold_border
from tests.clearing.rights.test_pages import send, text
from tests.holders import BORDERS, CURTAILMENTS, INCOME, NOMINATIONS, PRICES, at, cut, sell_a_year
from tests.web_fixtures import user_for

DEARER = f"{PRICES}FR,2025-01-10T08:00,2025-01-10T18:00,56"
NOW = at("2025-02-17T10:00")


@pytest.fixture
def billed(market):
    sell_a_year(market).run("2025-02-17")
    return market


def carried_in_march(market, **where):
    market.run("2025-03-14")
    assert market.findings() == []
    return market.cells("lines", "participant kind amount", billing_month="2025-03", delivery_month="2025-01", **where)


@pytest.mark.parametrize(
    ("late", "lines"),
    [
        ({"prices": DEARER}, ["P01,uiosi,-600.00", "P02,uiosi,-400.00"]),
        ({"nominations": f"{NOMINATIONS}P02,DE,FR,2025-01-10,2025-01-11,10"}, ["P02,uiosi,1200.00"]),
        (
            {"curtailments": CURTAILMENTS + cut(50, "force_majeure")},
            ["P01,force_majeure,-600.00", "P01,uiosi,1500.00", "P02,force_majeure,-400.00", "P02,uiosi,1000.00"],
        ),
        ({"short_term_income": f"{INCOME}DE-FR,2025-01-01,2025-02-01,5,5"}, []),
    ],
)
def test_the_next_invoice_carries_a_late_input_and_no_issued_document_changes(billed, late, lines):
    issued = list(Document.objects.order_by("position").values())
    billed.load(**late)
    assert carried_in_march(billed) == lines
    assert [document["content"] for document in Document.objects.order_by("position").values()[: len(issued)]] == [
        d["content"] for d in issued
    ]


def test_a_corrected_key_moves_money_between_tsos_alone(billed):
    key = "".join(f"DE-FR,{row},2024-01-01\n" for row in ("AMPRION,DE,30.5", "TRANSNETBW,DE,19.5", "RTE,FR,50"))
    billed.load(border_shares=f"border,tso,zone,share,valid_from\n{key}")
    assert carried_in_march(billed) == []
    moved = billed.cells("statements", "tso income remuneration", billing_month="2025-03", delivery_month="2025-01")
    assert moved == ["AMPRION,-1460.00,-3720.00", "TRANSNETBW,1460.00,3720.00"]


def test_the_inputs_of_a_closed_auction_are_refused(billed):
    with pytest.raises(Refusal, match="Y is closed"):
        billed.load(offers="auction,from,to,mw\nY,DE,FR,200")


def test_only_the_months_whose_inputs_changed_are_computed_again(billed, monkeypatch):
    billed.run("2025-04-14")
    computed, refresh = [], delivery.refresh_deliveries
    monkeypatch.setattr(
        delivery, "refresh_deliveries", lambda month, rows: computed.append(month.month) or refresh(month, rows)
    )
    billed.load(prices=f"{PRICES}FR,2025-02-10,2025-02-11,70")
    corrections.work_out(user_for("finance"), at("2025-04-15"))
    assert computed == [2]


def test_finance_sees_who_gains_and_loses_and_a_second_person_issues_it_at_once(billed):
    originals = {row["participant"]: row["number"] for row in billed.table("invoices", billing_month="2025-02")}
    billed.load(prices=DEARER, nominations=f"{NOMINATIONS}P02,DE,FR,2025-01-20,2025-01-21,10")
    count, finance = Document.objects.count(), user_for("finance")
    run = corrections.work_out(finance, NOW)
    gains = {shift.party: shift.gain for shift in corrections.shifts(run)}
    assert gains == {"P01": 600_00, "P02": -800_00, "AMPRION": 63_00, "RTE": 100_00, "TRANSNETBW": 37_00}
    corrections.issue_at_once(finance)
    with pytest.raises(Refusal, match="second person"):
        approval.approve(run.pk, finance, NOW)
    assert Document.objects.count() == count
    issued = {
        d.participant_id: d
        for d in approval.approve(run.pk, user_for("approver"), NOW)
        if d.participant_id and not d.part_of_id
    }
    found = {code: (d.kind, d.total, d.content["corrects"]) for code, d in issued.items()}
    assert found == {
        "P01": ("credit_note", -702_00, [originals["P01"]]),
        "P02": ("correction", 800_00, [originals["P02"]]),
    }
    assert carried_in_march(billed) == []


def test_a_draft_that_newer_inputs_have_overtaken_is_not_issued(billed):
    billed.load(prices=DEARER)
    run = corrections.work_out(user_for("finance"), NOW)
    corrections.issue_at_once(user_for("finance"))
    billed.load(prices=DEARER.replace(",56", ",57"))
    with pytest.raises(Refusal, match="have changed"):
        approval.approve(run.pk, user_for("approver"), NOW)


def test_the_screen_leads_from_the_change_to_the_decision(billed, login, api, jobs_run_at_once):
    finance, url = login("finance"), reverse("admin:corrections")
    assert "No input of a billed month has changed" in text(finance.get(url))
    send(finance, "admin:work_out_correction")
    assert not BillingRun.objects.filter(correction__gt=0).exists()
    billed.load(prices=DEARER)
    assert "see who would gain and lose" in text(finance.get("/admin/"))
    assert "Work out the differences first" in send(finance, "admin:issue_correction")
    send(finance, "admin:work_out_correction")
    page = text(finance.get(url))
    assert "Participants gain, net €1,000.00" in page
    assert "P01 Rights not nominated (UIOSI) DE→FR Jan 2025 223,200.00 223,800.00 600.00" in page
    assert api("auditor").get("/api/v1/correction/").json()["shifts"][0]["gain"] == "600.00"
    assert "differ from what was issued" in send(finance, "admin:carry_correction")
    assert carried_in_march(billed) == ["P01,uiosi,-600.00", "P02,uiosi,-400.00"]


def test_a_correcting_line_keeps_its_rate_and_vat_is_computed_once_for_each(billed):
    billed.load(prices=DEARER, tax_rates="participant,valid_from,vat_percent\nP01,2025-03-01,20")
    billed.run("2025-03-14")
    [invoice] = billed.table("invoices", billing_month="2025-03", participant="P01")
    # January's 600.00 at 17%, and February's 60 MW × 672 h × 5.00 at 20%; April's instalment is 87,600.00.
    assert (invoice["credits"], invoice["credits_vat"], invoice["charges_vat"]) == ("202200.00", "40422.00", "17520.00")
    assert billed.findings() == []


def test_a_border_whose_input_is_late_is_held_back_and_the_next_month_carries_it(market):
    sell_a_year(market).load(
        borders=f"{BORDERS}BE-DE,BE,DE,FTR,implicit,none,spread,0",
        border_shares="border,tso,zone,share,valid_from\nBE-DE,AMPRION,DE,50,2024-01-01\nBE-DE,RTE,BE,50,2024-01-01",
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            B,external,2025-01-01,2025-01-31,2024-12-19T10:00,2024-12-20T14:00""",
        awards="auction,participant,from,to,mw,price\nB,P03,BE,DE,10,1.00",
    )
    with pytest.raises(Refusal, match=r"price of BE was never loaded.*hold the border back"):
        market.run("2025-02-14")
    hold_border("BE-DE", "The prices are late.", user_for("finance"))
    market.run("2025-02-14")
    assert set(market.cells("lines", "border", billing_month="2025-02") + market.cells("statements", "border")) == {
        "DE-FR"
    }
    assert market.findings() == []
    market.load(prices=f"{PRICES}BE,2025-01-01,2025-02-01,47")
    assert carried_in_march(market) == ["P03,ftr,-22320.00"]
    assert market.cells("statements", "billing_month net", border="BE-DE") == ["2025-03,-7440.00"] * 2
