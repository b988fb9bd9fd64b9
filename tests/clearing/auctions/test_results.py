import json
import random

import pytest
from django.core.management import call_command
from django.urls import reverse

from clearing.auctions import rules
from clearing.auctions.joint import JointBid, Limit, clear_jointly
from clearing.auctions.models import Allocation, Bid, Certificate, Cnec, Result
from sap.core.errors import Refusal
from tests.auction_house import DE_FR


@pytest.mark.parametrize("seed", range(30))
def test_one_direction_with_one_limit_gives_the_plain_merit_order(seed):
    pick = random.Random(seed)
    bids = [rules.Bid(f"P{n}", DE_FR, pick.choice([0, 100, 200, 300]), pick.choice([7, 10, 20])) for n in range(6)]
    mw = pick.choice([0, 10, 20, 30, 47, sum(bid.mw for bid in bids), 200])
    joint = clear_jointly([JointBid(*bid[1:]) for bid in bids], {DE_FR: None}, [Limit("only", mw, [DE_FR])])
    assert joint.prices[DE_FR] == rules.marginal_price(bids, mw)
    assert rules.award(bids, joint.mw[DE_FR]) == rules.award(bids, mw)


def test_a_loser_is_told_which_constraint_set_the_price(house, login, api):
    house.close_jointly()
    client = login("participant", "P03")
    assert "Why did my bid lose?" in client.get(reverse("portal:auction", args=["M"])).text
    page = client.get(reverse("portal:auction_result", args=["M", "DE-FR", "DE"])).text
    assert "0.67 below the marginal price of 4.00" in page
    assert "Rhine crossing" in page
    assert "Idle line" not in page
    lost, _ = api("participant", "P03").get("/api/v1/auctions/M/own-results/").json()
    assert (lost["mw"], lost["amount"]) == (0, "0.00")
    assert [(part["name"], part["part_of_price"]) for part in lost["price_parts"]] == [("Rhine crossing", "4.00")]


def test_a_winner_is_told_its_hours_and_what_it_owes(house, api):
    house.close_jointly()
    (won,) = api("participant", "P02").get("/api/v1/auctions/M/own-results/").json()
    assert (won["mw"], won["amount"], won["instalment"]) == (20, "59440.00", "59440.00")
    assert won["bands"] == [{"start": "2025-03-01T00:00:00+01:00", "end": "2025-04-01T00:00:00+02:00", "mw": 20}]


def test_an_unbounded_direction_stops_the_run_and_publishes_nothing(house):
    house.announce("flow-based")
    house.market.load(offers="auction,from,to,mw\nM,FR,DE,", cnecs="auction,cnec,ram,ptdf_DE,ptdf_FR\nM,A,40,0.3,0")
    with pytest.raises(Refusal, match="M: FR→DE has no offer"):
        house.close()
    assert not Result.objects.exists()


def forge_certificate():
    certificate = Certificate.objects.get()
    certificate.proof["directions"][0]["price_cents"] = 399
    certificate.save()


@pytest.mark.parametrize(
    ("tamper", "finding"),
    [
        (forge_certificate, "wrongly rounded"),
        (lambda: Certificate.objects.all().delete(), "no certificate"),
        (lambda: Result.objects.update(price=399), "stored result is not"),
        (lambda: Allocation.objects.filter(participant="P02").update(participant="P03"), "allocations do not follow"),
        (lambda: Bid.objects.filter(price=333).update(price=450), "stored bids are not"),
        (lambda: Cnec.objects.update(ram=45), "CNECs are not"),
    ],
)
def test_verify_finds_what_departs_from_the_certificate(house, tamper, finding):
    house.close_jointly()
    assert house.market.findings() == []
    tamper()
    assert any(finding in each for each in house.market.findings())


def test_anyone_can_check_the_published_certificate(house, client, tmp_path, capsys):
    house.close_jointly()
    file = tmp_path / "certificate.json"
    file.write_bytes(client.get("/public/auctions/M/certificate.json").content)
    call_command("check-certificate", file, "--reclear")
    assert "80 MW at 4.00" in capsys.readouterr().out
    for forged, message in ((file.read_text().replace("333", "450"), "merit order"), ("{", "cannot be read")):
        file.write_text(forged)
        with pytest.raises(Refusal, match=message):
            call_command("check-certificate", file)


def test_clearing_again_finds_an_optimum_that_the_tie_rules_do_not_pick(tmp_path):
    certificate = clear_jointly([JointBid(DE_FR, 400, 100), JointBid(DE_FR, 300, 50)], {DE_FR: 100}).certificate
    certificate["constraints"][0]["shadow_price_cents"] = 300
    parts = [{"constraint": 0, "load": 1, "cents": 300}]
    certificate["directions"][0].update(price_cents=300, unrounded_price_cents=300, price_parts=parts)
    file = tmp_path / "certificate.json"
    file.write_text(json.dumps(certificate))
    call_command("check-certificate", file)
    with pytest.raises(Refusal, match=r"the rules give 100 MW at 4\.00, not 100 MW at 3\.00"):
        call_command("check-certificate", file, "--reclear")
