from datetime import date

import pytest
from django.urls import reverse

from clearing.rights.hooks import UNSECURED
from sap.core.errors import Refusal
from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry, post
from settlement.collateral import rules
from settlement.collateral.models import ChangeRequest, Collateral, CollateralIncident
from settlement.collateral.services.credit import current_limits
from settlement.collateral.services.requests import accept_request, make_request, refuse_request
from tests.late_payers import JANUARY, OWED, Payers
from tests.markets import NOW

HEADER = "collateral,participant,form,amount,received,valid_until,bank,bank_country,rating\n"
BANK = {"bank": "Example Bank", "bank_country": "NO", "rating": "BBB+", "valid_until": date(2026, 6, 30)}


def ask(kind, amount, participant="P01", **terms):
    return make_request(ChangeRequest(participant_id=participant, kind=kind, amount=amount, **terms), None, NOW)


def credit(market, code="P01"):
    return current_limits([code], market.today)[code]


def incidents():
    rows = CollateralIncident.objects.order_by("pk")
    return [(row.kind, str(row.opened), str(row.deadline), row.shortfall, str(row.closed)) for row in rows]


@pytest.mark.parametrize(
    ("country", "rating", "affiliated", "articles"),
    [
        ("CH", "BBB+", False, ""),
        ("IS", "Baa1", False, ""),
        ("FR", "aa−", False, ""),
        ("", "", False, ""),
        ("GB", "AAA", False, "h"),
        ("DE", "BBB", False, "i"),
        ("DE", "Baa2", False, "i"),
        ("RS", "B1", True, "hij"),
    ],
)
def test_which_banks_may_issue_a_guarantee(country, rating, affiliated, articles):
    assert "".join(fault[-4] for fault in rules.bank_faults(country, rating, affiliated)) == articles


def test_the_credit_limit_is_shown_with_its_parts(payers, api, login):
    payers.start("2024-12-20")
    (own,) = api("participant", "P01").get("/api/v1/credit-limits/").json()["results"]
    parts = [own[name] for name in ("business_account", "guarantees", "unpaid", "instalments", "limit")]
    assert parts == ["100000.00", "500000.00", "0.00", OWED, "248168.20"]
    assert "248,168.20" in login("participant", "P01").get(reverse("portal:collateral")).text


def test_a_loaded_guarantee_of_a_bank_that_fails_the_tests_does_not_count(payers):
    report = payers.start().load(collateral=HEADER + "G-BAD,P03,guarantee,5000,2025-01-02,2026-01-31,B,US,BB")
    assert "G-BAD is not accepted" in report.notes[0]
    assert (Collateral.objects.get(pk="G-BAD").status, credit(payers, "P03").limit) == ("refused", 0)
    with pytest.raises(Refusal, match="no long-term rating"):
        payers.load(collateral=HEADER + "G-ODD,P03,guarantee,5000,2025-01-02,2026-01-31,B,DE,good")


def test_a_lodged_guarantee_waits_for_acceptance_and_four_working_days(payers):
    payers.start()
    request = ask("guarantee", 5000_00, "P03", guarantee="G-LONG", **BANK)
    assert not Collateral.objects.filter(participant="P03").exists()
    accept_request(request.pk, None, NOW)
    assert Collateral.objects.get(pk="G-LONG").participant_id == "P01"  # the same number at another bank
    assert (credit(payers, "P03").limit, payers.balance(Account.GUARANTEES)) == (0, 505_000_00)
    payers.run("2025-01-21")
    assert credit(payers, "P03").limit == 5000_00
    with pytest.raises(Refusal, match="already accepted"):
        accept_request(request.pk, None, NOW)


def test_a_guarantee_of_an_affiliate_can_only_be_refused_with_reasons(payers):
    payers.start()
    request = ask("guarantee", 5000_00, guarantee="G3", affiliated=True, **BANK)
    with pytest.raises(Refusal, match="affiliate"):
        accept_request(request.pk, None, NOW)
    with pytest.raises(Refusal, match="must give its reasons"):
        refuse_request(request.pk, " ", None, NOW)
    assert request.faults in refuse_request(request.pk, request.faults, None, NOW).letter.content["paragraphs"]


def test_collateral_is_withdrawn_only_down_to_a_limit_of_zero(payers):
    payers.start("2024-12-20")
    with pytest.raises(Refusal, match=r"Only EUR 100,000\.00 is held"):
        ask("withdrawal", 100_000_01)
    cash, release = ask("withdrawal", 48_168_21), ask("release", 200_000_00, guarantee="G-SHORT")
    accept_request(release.pk, None, NOW)
    with pytest.raises(Refusal, match=r"would fall to EUR −0\.01"):
        accept_request(cash.pk, None, NOW)
    refuse_request(cash.pk, "A cent too much.", None, NOW)
    accept_request(ask("withdrawal", 48_168_20).pk, None, NOW)
    assert (credit(payers).before_floor, payers.cash(), payers.balance(Account.GUARANTEES)) == (
        0,
        51_831_80,
        300_000_00,
    )
    assert [payout.amount for payout in payers.pay_out().payouts.all()] == [48_168_20]


def test_open_bids_bind_collateral_and_stay_sealed(payers, login):
    payers.start("2024-12-17")
    assert "DE-FR-Y-2025" in login("participant", "P01").get(reverse("portal:collateral")).text
    assert "DE-FR-Y-2025" not in login("finance").get(reverse("admin:credit", args=["P01"])).text
    assert credit(payers).open_bids > 500_000_00
    with pytest.raises(Refusal, match="would fall"):
        ask("withdrawal", 100_000_00)


def test_a_drawn_guarantee_can_be_renewed_but_not_taken_back(payers):
    payers.start("2025-01-29")
    with pytest.raises(Refusal, match=r"51,831\.80 of G-LONG has been drawn"):
        payers.load(collateral=HEADER + "G-LONG,P01,guarantee,50000,2024-12-02,2026-03-31,,,")
    accept_request(ask("renewal", 700_000_00, guarantee="G-LONG", valid_until=date(2027, 1, 31)).pk, None, NOW)
    row = Collateral.objects.get(pk="G-LONG")
    assert (row.undrawn, row.bank, payers.balance(Account.GUARANTEES)) == (648_168_20, "Example Bank AG", 648_168_20)
    assert incidents() == [("restoration", "2025-01-29", "2025-01-31", 351_831_80, "2025-01-29")]


def test_too_short_a_validity_is_an_incident_until_the_guarantee_is_renewed(payers, login):
    payers.start("2024-12-31")
    payers.load(collateral=HEADER + "G-LONG,P01,guarantee,300000,2024-12-02,2025-03-29,,,")
    page = login("finance").get(reverse("admin:exposure")).text
    assert all(text in page for text in ("51,831.80", "1 of 4 participants", "G-LONG"))
    payers.run("2025-01-06")
    payers.load(collateral=HEADER + "G-LONG,P01,guarantee,300000,2024-12-02,2025-03-30,,,")  # February and 30 days
    assert incidents() == [("cover", "2025-01-02", "2025-01-06", 51_831_80, "2025-01-06")]
    assert CollateralIncident.objects.get().notice.content["calculation"][-1] == ["Shortfall", 51_831_80]


@pytest.mark.parametrize(("expires", "opened"), [("2025-01-31", "2025-01-28"), ("2025-02-01", "2025-01-29")])
def test_a_needed_guarantee_that_is_not_renewed_is_an_incident_and_then_expires(payers, expires, opened):
    payers.start().pay("B1", "2025-01-22", OWED)
    rows = (f"{code},P01,guarantee,200000,2024-12-02,{expires},,," for code in ("G-LONG", "G-SHORT"))
    payers.load(collateral=HEADER + "\n".join(rows))
    payers.run("2025-02-03")
    assert [row[:2] + row[3:] for row in incidents()] == [("renewal", opened, 75_915_90, "None")]
    assert (Collateral.objects.get(pk="G-LONG").status, payers.balance(Account.GUARANTEES)) == ("expired", 0)


def test_a_lasting_shortfall_has_one_open_incident(payers):
    payers.start().pay("B1", "2025-01-22", OWED)
    payers.load(
        collateral=HEADER + "\n".join(f"{g},P01,guarantee,1,2024-12-02,2026-03-31,,," for g in ("G-LONG", "G-SHORT"))
    )
    payers.pay("B1", "2025-01-22", "1")
    payers.run("2025-03-03")
    cover = CollateralIncident.objects.filter(kind="cover").order_by("pk")
    assert [(row.subject, str(row.closed)) for row in cover] == [("2025-02", "2025-03-03"), ("2025-03", "None")]


def test_a_downgrade_gives_five_working_days_for_a_substitute(payers):
    payers.start("2025-01-06").load(collateral=HEADER + "G-LONG,P01,guarantee,300000,2024-12-02,2026-03-31,B,DE,BBB-")
    assert incidents() == [("bank", "2025-01-06", "2025-01-13", 51_831_80, "None")]


def test_returns_and_transfers_need_obligations_paid_or_secured(payers):
    (unsecured,) = UNSECURED
    payers.start()
    assert "EUR 103,663.60" in unsecured("P01", NOW)
    payers.pay("B1", "2025-01-15", OWED, JANUARY)
    assert unsecured("P01", NOW) == ""


@pytest.mark.django_db
def test_verify_ties_cash_and_guarantees_to_the_ledger():
    market = Payers().start("2025-01-29")
    Collateral.objects.filter(pk="G-LONG").update(drawn=0)
    legs = [Leg(Account.BUSINESS_ACCOUNT, -1, "participant:P03"), Leg(Account.IN_TRANSIT, 1)]
    post([NewEntry("a gift", date(2025, 1, 29), "", legs)])
    found = "\n".join(market.findings())
    assert all(
        text in found
        for text in (
            "business_account participant:P03",
            "guarantees participant:P01",
            "Of G-LONG",
            "account in_transit stands",
        )
    )
