import pytest
from django.urls import reverse

from clearing.auctions.models import Contestation
from clearing.auctions.services import announcing, contesting
from sap.core.errors import Refusal
from sap.documents.mail.models import Mail
from sap.registry.models import Participant
from tests.auction_house import at
from tests.web_fixtures import user_for

STATEMENT = {
    "contact_name": "Trading desk",
    "contact_email": "desk@example.org",
    "contact_phone": "+352 000",
    "reason": "The price is wrong.",
    "evidence": "See the bid curve.",
}


def specification(client):
    return client.get("/api/v1/public/auctions/M/specification/").json()


def test_the_specification_goes_from_planned_to_provisional_to_final(house, client, login, api):
    house.set_clock("2025-02-10 09:00")
    assert (specification(client)["auction"]["phase"], specification(client)["offers"]) == ("planned", [])
    login("finance").post(reverse("admin:auctions_auction_publish_provisional", args=["M"]))
    assert (specification(client)["is_final"], specification(client)["offers"][0]["mw"]) == (False, 100)
    house.set_clock("2025-02-10 12:59")
    assert "four hours" in api("finance").post("/api/v1/auctions/M/publish-final/").json()["detail"]
    house.set_clock("2025-02-10 13:00")
    assert api("finance").post("/api/v1/auctions/M/publish-final/").json()["phase"] == "final specification"
    assert house.auction.return_deadline == house.now


def test_returns_raise_the_final_offer_and_what_may_be_bid(house, client):
    house.market.load(
        auctions="""auction,method,first_day,last_day,bidding_opens,bidding_closes
            Q,external,2025-03-01,2025-05-31,2025-02-03T10:00,2025-02-04T14:00""".replace(" ", ""),
        awards="auction,participant,from,to,mw,price\nQ,P02,DE,FR,30,1.00",
        returns="participant,auction,to_auction,from,to,mw\nP02,Q,M,DE,FR,20",
    )
    assert house.bid("P01", (500, 120)).refusal == ""
    assert specification(client)["offers"][0]["mw"] == 120
    house.set_clock("2025-02-18 12:00")
    assert (specification(client)["offers"][0]["mw"], specification(client)["offers"][0]["returned_mw"]) == (100, None)


def test_a_postponement_keeps_the_bids_and_tells_everyone(house, login):
    house.bid("P01", (500, 60))
    url, finance = reverse("admin:auctions_auction_postpone", args=["M"]), login("finance")
    typed = {"bidding_closes": "2025-02-24T14:00", "reason": "The tool was down."}
    assert "only until it has come" in finance.post(url, typed | {"bidding_opens": "2025-02-21T10:00"}).text
    assert "Give a later time" in finance.post(url, typed | {"bidding_closes": "2025-02-21T13:00"}).text
    assert "after delivery has begun" in finance.post(url, typed | {"bidding_closes": "2025-03-03T13:00"}).text
    assert finance.post(url, typed).status_code == 302
    assert Mail.objects.filter(subject="Postponement of M").count() == Participant.objects.count()
    house.close()
    house.bid("P02", (600, 60))
    house.market.run("2025-02-24")
    assert house.market.cells("allocations", "participant mw") == ["P01,40", "P02,60"]


def test_an_auction_is_not_reopened_once_its_bids_are_unsealed(house):
    with pytest.raises(Refusal, match="bids are unsealed"):
        announcing.postpone("M", None, at("2025-02-24 14:00"), "", user_for("finance"), at("2025-02-21 14:00"))


def test_only_a_bidder_contests_and_only_for_two_working_days(house, api):
    house.bid("P01", (500, 60))

    def contest(code):
        return api("participant", code).post("/api/v1/contestations/", {"auction": "M", **STATEMENT}).json()

    assert "no results" in contest("P01")["detail"]
    house.close()
    assert "did not bid" in contest("P02")["detail"]
    house.set_clock("2025-02-25 23:59")
    assert contest("P01")["status"] == "open"
    house.set_clock("2025-02-26 00:00")
    assert "until the end of 2025-02-25" in contest("P01")["detail"]


def test_a_rejected_contestation_leaves_the_results_to_become_final(house, login, client):
    house.close_jointly()
    login("participant", "P03").post(reverse("portal:contest", args=["M"]), STATEMENT)
    assert "Contestation of M by P03 waits" in login("finance").get("/admin/").text
    pk = Contestation.objects.get().pk
    login("finance").post(reverse("admin:auctions_contestation_reject", args=[pk]), {"decision": "The CNEC was full."})
    assert "The CNEC was full." in login("participant", "P03").get(reverse("portal:auction", args=["M"])).text
    with pytest.raises(Refusal, match="already rejected"):
        contesting.decide(pk, True, "Second thoughts.", user_for("approver"), house.now)
    for now, phase in (("2025-02-27 23:59", "provisional results"), ("2025-02-28 00:00", "final results")):
        house.set_clock(now)
        assert specification(client)["auction"]["phase"] == phase


def test_an_upheld_contestation_cancels_the_auction(house, api, client):
    house.close_jointly()
    pk = api("participant", "P03").post("/api/v1/contestations/", {"auction": "M", **STATEMENT}).json()["id"]
    api("approver").post(f"/api/v1/contestations/{pk}/uphold/", {"reason": "A margin was wrong."})
    assert "A margin was wrong." in client.get("/public/auctions/M/").text
    for void in ("results", "certificate"):
        assert client.get(f"/api/v1/public/auctions/M/{void}/").status_code == 404
    assert set(Mail.objects.exclude(tso=None).values_list("tso_id", flat=True)) == {"AMPRION", "RTE", "TRANSNETBW"}
    house.market.run("2025-03-14")
    assert house.market.table("lines") == house.market.findings() == []


def test_a_cancellation_after_invoicing_credits_every_cent_and_takes_back_what_was_paid(market, login):
    market.load_first_invoice()
    market.run("2025-02-28")
    login("approver").post(reverse("admin:auctions_auction_cancel", args=["DE-FR-Y-2025"]), {"reason": "Wrong offer."})
    market.run("2025-03-31")
    assert market.cells("lines", "kind delivery_month amount", participant="P01", billing_month="2025-03") == [
        "ftr,2025-01,156156.00",
        "rights,2025-01,-150355.47",
        "rights,2025-02,-150355.47",
        "rights,2025-03,-150355.47",
    ]
    for table, column in (("lines", "amount"), ("statements", "income"), ("statements", "net")):
        assert sum(int(row[column].replace(".", "")) for row in market.table(table)) == 0
    assert market.table("results") == market.findings() == []


def test_a_cancellation_gives_returned_rights_back(market):
    market.load_first_invoice()
    market.load(
        auctions="auction,method,first_day,last_day,bidding_opens,bidding_closes\n"
        "JAN,ntc,2025-01-01,2025-01-31,2024-12-27T10:00,2024-12-30T14:00",
        offers="auction,from,to,mw\nJAN,DE,FR,10",
        returns="participant,auction,to_auction,from,to,mw\nP01,DE-FR-Y-2025,JAN,DE,FR,20",
        bids="auction,participant,from,to,price,mw\nJAN,P02,DE,FR,2.00,30\nJAN,P03,DE,FR,1.00,30",
    )
    market.run("2025-02-28")
    announcing.cancel("JAN", "Wrong offer.", user_for("approver"), at("2025-03-01"))
    market.load(prices="zone,start,end,price\nDE,2025-02-01,2025-03-01,50\nFR,2025-02-01,2025-03-01,50")
    market.run("2025-03-31")
    january = {"participant": "P01", "delivery_month": "2025-01"}
    assert market.cells("lines", "amount", kind="return", **january) == ["-29760.00", "29760.00"]
    assert market.cells("lines", "amount", kind="ftr", **january) == ["-108108.00", "-48048.00"]
    assert market.findings() == []


def test_nominations_of_cancelled_rights_must_be_withdrawn_before_billing(market):
    market.load_first_invoice()
    market.load(
        borders="border,zone_a,zone_b,region,right,cap\nDE-FR,DE,FR,Core,PTR,yearly",
        nominations="participant,from,to,start,end,mw\nP01,DE,FR,2025-01-02,2025-01-03,40",
    )
    market.run("2025-02-28")
    announcing.cancel("DE-FR-Y-2025", "Wrong offer.", user_for("approver"), at("2025-03-01"))
    with pytest.raises(Refusal, match=r"nominates 40 MW .* but holds only 0"):
        market.run("2025-03-31")
    market.load(nominations="participant,from,to,start,end,mw,withdrawn\nP01,DE,FR,2025-01-02,2025-01-03,40,yes")
    market.run("2025-03-31")
    assert sum(int(row["amount"].replace(".", "")) for row in market.table("lines")) == 0
