import pytest
from django.urls import reverse

from clearing.auctions.models import Offer, Submission
from clearing.auctions.services import announcing, bidding
from sap.core.direction import Direction
from sap.core.errors import Refusal
from sap.documents.mail.models import Mail
from sap.registry.models import Participant, Restriction
from tests.auction_house import DE_FR, FR_DE, at
from tests.web_fixtures import user_for


def test_the_last_valid_change_counts_and_every_version_is_kept(house):
    house.bid("P01", (500, 60), (300, 10))
    house.bid("P01", (100, 5), direction=FR_DE)
    house.bid("P01", (450, 70))
    assert house.standing("P01") == {DE_FR: [(450, 70)], FR_DE: [(100, 5)]}
    assert house.bid("P01", direction=FR_DE).number == "M~P01~4"
    house.close()
    assert house.market.cells("allocations", "participant from mw") == ["P01,DE,70"]


@pytest.mark.parametrize(
    ("ladder", "direction", "message"),
    [
        ([(500, 60), (300, 41)], DE_FR, "101 MW, more than the 100 MW offered"),
        ([(500, 1), (500, 2)], DE_FR, "2 bids on DE→FR have the price 5.00"),
        ([(-1, 1)], DE_FR, "price on DE→FR is out of range"),
        ([(1, 0)], DE_FR, "quantity on DE→FR is out of range"),
        ([(1, 1)], Direction("DE", "PL", "DE-PL"), "does not offer DE→PL"),
    ],
)
def test_a_bad_change_is_refused_whole_and_recorded(house, ladder, direction, message):
    house.bid("P01", (200, 10))
    with pytest.raises(Refusal, match=message):
        house.bid("P01", *ladder, direction=direction)
    assert house.standing("P01") == {DE_FR: [(200, 10)]}
    assert message in Submission.objects.get(number="M~P01~2").refusal


@pytest.mark.parametrize(("now", "message"), [("2025-02-19 09:59", "opens at"), ("2025-02-21 14:00", "closed at")])
def test_the_gate_holds_though_no_day_has_been_run(house, now, message):
    house.set_clock(now)
    with pytest.raises(Refusal, match=message):
        house.bid("P01", (200, 10))


def test_a_suspended_participant_cannot_bid(house):
    Restriction.objects.create(
        participant_id="P01", kind="suspension", start=house.now, decided_by=user_for("approver")
    )
    with pytest.raises(Refusal, match="suspended"):
        house.bid("P01", (200, 10))


def test_before_the_offer_is_final_too_much_is_taken_and_cut_at_closure(house):
    house.announce(returns_close="2025-02-20T18:00")
    house.bid("P01", (500, 60), (300, 41))
    house.close()
    assert house.market.cells("rejected_bids", "price reason") == ["3.00,capacity"]


def test_bids_above_the_credit_limit_are_registered_with_a_warning(house):
    house.market.run("2025-02-19", now=house.now)
    assert house.bid("P01", (500, 60)).warning == ""
    # 20,000.00 × 60 MW × 743 hours, and 17% VAT
    assert (
        "could cost 1,043,172,000.00 EUR, and your credit limit is 900,000,000.00"
        in house.bid("P01", (2000000, 60)).warning
    )
    house.close()
    assert house.market.cells("rejected_bids", "reason") == ["credit"]


def set_defaults(house, code, timeframe, *ladder, now="2025-02-18 09:00"):
    bidding.set_default_bids(Participant.objects.get(code=code), timeframe, DE_FR, ladder, at(now))


def test_default_bids_enter_as_they_stood_at_the_opening(house):
    set_defaults(house, "P01", "monthly", (500, 60), (300, 50))
    set_defaults(house, "P02", "yearly", (900, 10))
    set_defaults(house, "P03", "monthly", (900, 10))
    set_defaults(house, "P03", "monthly", now="2025-02-19 09:00")
    set_defaults(house, "P01", "monthly", (100, 1), now="2025-02-19 11:00")
    set_defaults(house, "P04", "monthly", (900, 10), now="2025-02-19 11:00")
    house.close()
    assert house.market.cells("allocations", "participant mw") == ["P01,60"]
    assert house.market.cells("rejected_bids", "price reason") == ["3.00,capacity"]
    assert Submission.objects.get().received_at == at("2025-02-19 10:00")


def test_the_run_enters_default_bids_but_never_brings_back_cancelled_ones(house):
    set_defaults(house, "P01", "monthly", (500, 60))
    set_defaults(house, "P02", "monthly", (400, 10))
    house.market.run("2025-02-19", now=house.now)
    assert house.standing("P02") == {DE_FR: [(400, 10)]}
    house.bid("P01")
    house.close()
    assert house.market.cells("allocations", "participant mw") == ["P02,10"]


def test_a_participant_bids_in_the_portal_and_gets_an_acknowledgement(house, login):
    client, url = login("participant", "P01"), reverse("portal:bid", args=[Offer.objects.get(from_zone="DE").pk])
    typed = {"seen": "[]", "price_0": "5.25", "mw_0": "60", "price_1": "3", "mw_1": ""}
    assert "needs both a price and MW" in client.post(url, typed).text
    assert "Acknowledgement of receipt" in client.post(url, typed | {"mw_1": "7"}, follow=True).text
    assert "changed since this page was opened" in client.post(url, typed | {"mw_1": "8"}).text
    assert house.standing("P01") == {DE_FR: [(525, 60), (300, 7)]}


def test_default_bids_are_kept_in_the_portal_and_the_api(house, login, api):
    typed = {"timeframe": "yearly", "direction": "DE/FR/DE-FR", "price_0": "2.50", "mw_0": "5"}
    login("participant", "P01").post(reverse("portal:set_default_bids"), typed)
    client = api("participant", "P01")
    assert [row["price"] for row in client.get("/api/v1/default-bids/").json()["results"]] == ["2.50"]
    client.post("/api/v1/default-bids/", {"timeframe": "yearly", "from_zone": "DE", "to_zone": "FR", "bids": []})
    assert client.get("/api/v1/default-bids/").json()["count"] == 0


def body(*bids, **more):
    return {"auction": "M", "directions": [{"from_zone": "DE", "to_zone": "FR", "bids": list(bids)}], **more}


def test_the_api_acknowledges_or_refuses(house, api):
    client = api("participant", "P01")
    answer = client.post("/api/v1/submissions/", body({"price": "5.25", "mw": 60}))
    assert (answer.status_code, answer.json()["number"]) == (201, "M~P01~1")
    for bad in ({"price": "5.255", "mw": 1}, {"price": "1", "mw": 1.5}, {"price": "1", "mw": 101}):
        assert client.post("/api/v1/submissions/", body(bad)).status_code == 400
    assert house.standing("P01") == {DE_FR: [(525, 60)]}


def test_a_refusal_is_on_record_also_when_it_came_with_an_idempotency_key(house, api):
    client = api("participant", "P01")
    answer = client.post("/api/v1/submissions/", body({"price": "1", "mw": 101}), headers={"Idempotency-Key": "k"})
    assert (answer.status_code, client.get("/api/v1/submissions/").json()["count"]) == (400, 1)


def test_staff_enter_bids_on_request_and_the_participant_is_told(house, login, api):
    typed = {"participant": "P02", "direction": "DE/FR/DE-FR", "request": "By telephone."}
    url, finance = reverse("admin:bid_on_behalf", args=["M"]), login("finance")
    assert "Either enter bids" in finance.post(url, typed).text
    finance.post(url, typed | {"price_0": "4.00", "mw_0": "30"})
    api("finance").post(
        "/api/v1/submissions/on-behalf/", body({"price": 1, "mw": 2}, participant="P03", request="Mail.")
    )
    assert (house.standing("P02"), house.standing("P03")) == ({DE_FR: [(400, 30)]}, {DE_FR: [(100, 2)]})
    assert sorted(Mail.objects.values_list("participant_id", flat=True)) == ["P02", "P03"]


STAFF_VIEWS = (
    *("/admin/auctions/bid/", "/api/v1/bids/", "/api/v1/submissions/", "/api/v1/inputs/bids/"),
    "/admin/auctions/submission/1/change/",
)


def where_staff_see(price, client):
    urls = [url.replace("/1/", f"/{Submission.objects.get().pk}/") for url in STAFF_VIEWS]
    return [url for url in urls if price in client.get(url).text]


def test_bids_are_sealed_from_staff_until_closure(house, login):
    house.bid("P01", (77777, 7))
    assert where_staff_see("777.77", login("finance")) == []
    with pytest.raises(Refusal, match="can only be extended"):
        house.announce(closes="2025-02-20T11:00")
    house.close()
    assert len(where_staff_see("777.77", login("finance"))) == len(STAFF_VIEWS)


def test_the_bids_of_an_auction_cancelled_before_closure_stay_sealed(house, login):
    house.bid("P01", (77777, 7))
    announcing.cancel("M", "The tool failed.", user_for("approver"), house.now)
    house.close()
    assert where_staff_see("777.77", login("finance")) == []


def test_no_file_adds_a_bid_once_the_acknowledged_ones_are_unsealed(house):
    house.bid("P01", (500, 60))
    house.set_clock("2025-02-21 14:00")
    with pytest.raises(Refusal, match="Bidding in M has closed"):
        house.market.load(bids="auction,participant,from,to,price,mw\nM,P02,DE,FR,5.01,100")
