"""From bids to invoices and statements, with the figures worked out by hand."""

from unittest.mock import patch

import pytest
from stdnum import iso11649

from sap.core.errors import Refusal
from sap.documents.models import Document
from sap.registry.services import last_day_reached
from tests.markets import FIRST_INVOICE

TABLES = ("results", "lines", "invoices", "statements", "journal")
AUCTIONS = "auction,method,first_day,last_day,bidding_opens,bidding_closes\n"


def test_a_yearly_auction_is_invoiced_netted_and_passed_on(market):
    market.load_first_invoice()
    market.run("2025-02-28")

    assert market.cells("results", "allocated_mw price income") == ["99,3.17,2748019.11"]
    assert market.cells("invoices", "issued due charges charges_vat credits payable", participant="P01") == [
        "2025-01-15,2025-01-22,300710.94,51120.86,0.00,351831.80",
        "2025-02-14,2025-02-25,150355.47,25560.43,156156.00,-6786.62",
    ]
    assert market.cells("invoices", "gross_up payable", participant="P04", billing_month="2025-01") == [
        "19661.53,78646.10"
    ]
    assert market.cells("statements", "tso net") == ["AMPRION,-2783.35", "RTE,-4418.01", "TRANSNETBW,-1634.67"]
    assert market.cells("journal", "date debit", account="business_account", document="INV-2025-000001") == [
        "2025-01-22,351831.80"
    ]
    assert market.findings() == []


def test_documents_keep_their_parties_and_the_self_billed_part_has_its_own_number(market):
    market.load_first_invoice()
    market.run("2025-02-28")
    market.load(participants=(FIRST_INVOICE / "participants.csv").read_text().replace("Alder", "Birch"))

    invoice = Document.objects.get(number="INV-2025-000004")
    assert invoice.content["party"]["name"] == "Alder Energy Trading S.A."
    assert [part.number for part in invoice.parts.all()] == ["SB-2025-000001"]
    assert iso11649.is_valid(invoice.reference)


def test_the_published_result_of_es_fr_for_2020(market):
    market.load_parties()
    market.load(
        tsos="tso,name,country\nREE,Red Eléctrica de España S.A.,ES",
        borders="border,zone_a,zone_b,right,cap\nES-FR,ES,FR,PTR,yearly",
        border_shares="border,valid_from,tso,zone,share\nES-FR,2019-01-01,REE,ES,50\nES-FR,2019-01-01,RTE,FR,50",
        auctions=AUCTIONS + "Y2020,external,2020-01-01,2020-12-31,2019-12-02T10:00,2019-12-04T14:00",
        awards="auction,participant,from,to,mw,price\nY2020,P02,ES,FR,700,3.40\nY2020,P03,FR,ES,700,5.25",
        collateral="collateral,participant,form,amount,received\nA,P02,cash,99000000,2019-12-02\nB,P03,cash,99000000,2019-12-02",
        prices="zone,start,end,price\nES,2020-01-01,2021-01-01,30\nFR,2020-01-01,2021-01-01,30",
    )
    market.run("2021-01-15")

    def total(table, **where):
        return sum(int(row["income"].replace(".", "")) for row in market.table(table, **where))

    assert total("results") == 53_187_120_00
    assert total("statements", tso="REE") == total("statements", tso="RTE") == 26_593_560_00


def test_running_twice_changes_nothing(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    before = [market.table(name) for name in TABLES]
    market.run("2025-02-14")
    market.run("2025-01-31")
    assert [market.table(name) for name in TABLES] == before


def test_a_run_that_fails_halfway_leaves_no_gap(market):
    market.load_first_invoice()
    with (
        patch("settlement.cycle.services.billing.record_statements", side_effect=[None] * 3 + [OSError]),
        pytest.raises(OSError),
    ):
        market.run("2025-02-28")
    assert market.findings() == []
    market.run("2025-02-28")
    assert market.cells("invoices", "number") == [f"INV-2025-00000{n}" for n in range(1, 7)]
    assert market.findings() == []


def test_a_price_never_loaded_stops_the_month_until_it_comes(market):
    market.load_first_invoice()
    market.load(prices="zone,start,end,price\nDE,2025-02-01,2025-03-01,80\nFR,2025-02-01,2025-02-27T06:15,80")
    with pytest.raises(Refusal, match=r"price of FR was never loaded for 2025-02-27T06:15\+01:00 to 2025-03-01T00:00"):
        market.run("2025-03-31")
    assert (str(last_day_reached()), market.table("invoices", billing_month="2025-03")) == ("2025-03-13", [])
    market.load(prices="zone,start,end,price\nFR,2025-02-27T06:15,2025-03-01,81")
    market.run("2025-03-31")
    assert market.cells("lines", "amount", participant="P01", kind="ftr", delivery_month="2025-02") == [
        "-2713.75"
    ]  # 65 × 41.75


def test_a_nomination_above_the_holding_is_named_when_the_run_reaches_it(market):
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,right,cap\nDE-FR,DE,FR,PTR,yearly",
        nominations="participant,from,to,start,end,mw\nP02,DE,FR,2025-01-05,2025-01-06,18",
    )
    market.run("2025-01-04")
    with pytest.raises(Refusal, match=r"nominations.csv, row 2, column mw: P02 nominates 18 MW .* holds only 17"):
        market.run("2025-01-05")


def test_the_future_cannot_be_run(market):
    market.load_first_invoice()
    with pytest.raises(Refusal, match="2026-12-02 lies in the future"):
        market.run("2026-12-02")
    assert last_day_reached() is None


def test_without_approval_the_run_waits_at_the_draft(market):
    market.load_first_invoice()
    outcome = market.run("2025-02-28", approve=False)
    assert (str(outcome.next_day), "draft billing month 2025-01" in outcome.waiting_for) == ("2025-01-15", True)
    assert market.table("invoices") == []


def test_bids_of_a_closed_auction_are_refused(market):
    market.load_first_invoice()
    market.run("2024-12-18")
    with pytest.raises(Refusal, match="DE-FR-Y-2025 is closed"):
        market.load(bids="auction,participant,from,to,price,mw\nDE-FR-Y-2025,P03,DE,FR,9.00,5")
