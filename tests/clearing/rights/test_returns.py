import pytest

from clearing.auctions.models import Auction
from clearing.rights.hooks import UNSECURED
from clearing.rights.models import Return
from clearing.rights.services.holdings import Source
from clearing.rights.services.returns import notify_return
from clearing.rights.services.transfers import notify_transfer
from sap.core.direction import Direction
from sap.core.errors import Refusal
from sap.registry.models import Restriction
from tests.holders import BORDERS, CURTAILMENTS, NOMINATIONS, PRICES, RETURNS, at, cut, held, letters_to, yearly

FEBRUARY = "2025-02-10T09:00"


@pytest.fixture
def give_back(year, user):
    def give_back(mw, when="2025-01-06T09:00", participant="P01"):
        return notify_return(yearly(participant), "M", mw, user=user, now=at(when), channel="a test")

    return give_back


def test_a_return_can_be_changed_and_cancelled_until_its_deadline(give_back):
    for mw, when in (
        (60, "2025-01-06T09:00"),
        (20, "2025-01-07T09:00"),
        (45, "2025-01-08T09:00"),
        (0, "2025-01-09T09:00"),
    ):
        give_back(mw, when)
        assert held(FEBRUARY).get("P01", 0) == 60 - mw
    give_back(15, "2025-01-20T09:59")
    for mw in (0, 10, 20):
        with pytest.raises(Refusal, match="took returns until 2025-01-20T10:00"):
            give_back(mw, "2025-01-20T10:00")
    assert held(FEBRUARY)["P01"] == 45
    assert held("2025-03-01T00:00")["P01"] == 60
    assert [letter.splitlines()[0].split()[-1] for letter in letters_to("P01")] == [
        *["accepted"] * 3,
        "cancelled",
        "accepted",
    ]


def test_a_return_is_offered_again_and_earns_that_auctions_price(year, give_back):
    give_back(15)
    year.run("2025-03-14")
    assert year.cells("results", "offered_mw allocated_mw price", auction="M") == ["25,25,3.00"]
    assert year.cells("lines", "participant amount", kind="return") == [f"P01,-{15 * 3 * 28 * 24}.00"]
    assert year.findings() == []


def test_returning_more_than_is_held_leaves_the_earlier_return(give_back):
    give_back(10)
    with pytest.raises(Refusal, match="holds only 60 MW"):
        give_back(61)
    assert list(Return.objects.values_list("mw", "status")) == [(10, "notified")]
    assert len(letters_to("P01")) == 1


def test_rights_promised_in_a_transfer_or_nominated_cannot_be_returned(year, give_back, user):
    notify_transfer(yearly("P01"), "P02", [(at(FEBRUARY), at("2025-02-11"), 50)], user=user, now=at("2025-01-06T09:00"))
    with pytest.raises(Refusal, match=r"only 10 MW .* besides pending transfers"):
        give_back(11)
    year.load(nominations=f"{NOMINATIONS}P02,DE,FR,2025-02-03,2025-02-04,35")
    with pytest.raises(Refusal, match=r"would have 34 MW .* but nominates 35"):
        give_back(6, participant="P02")


def test_provisional_rights_cannot_be_returned(give_back):
    with pytest.raises(Refusal, match="no final results"):
        give_back(5, "2024-12-24T23:00")
    assert give_back(5, "2024-12-25T00:00")


def test_only_a_participant_that_has_paid_or_secured_may_return_or_transfer(give_back, user, monkeypatch):
    list(UNSECURED)
    monkeypatch.setattr(UNSECURED, "_items", [lambda code, now: "It owes 5.00." if code == "P01" else ""])
    with pytest.raises(Refusal, match=r"It owes 5\.00"):
        give_back(5)
    with pytest.raises(Refusal, match=r"It owes 5\.00"):
        notify_transfer(yearly("P01"), "P02", [(at(FEBRUARY), at("2025-02-11"), 5)], user=user, now=at("2025-01-06"))
    assert give_back(5, participant="P02")


def test_a_suspended_participant_returns_nothing_until_it_is_reinstated(give_back, user):
    period = {"start": at("2025-01-05"), "end": at("2025-01-08")}
    Restriction.objects.create(participant_id="P01", kind="suspension", **period, reason="Unpaid", decided_by=user)
    with pytest.raises(Refusal, match="suspended"):
        give_back(5)
    assert give_back(5, "2025-01-08T00:00")


def test_curtailed_rights_cannot_be_returned_once_that_is_notified(year, give_back):
    year.load(curtailments=CURTAILMENTS + cut(50, day="2025-02-10", notified="2025-01-05T12:00"))
    with pytest.raises(Refusal, match="are curtailed"):
        give_back(5)
    with pytest.raises(Refusal, match=r"returns\.csv, row 2: The rights .* are curtailed"):
        year.load(returns=f"{RETURNS.strip()},notified\nP01,Y,M,DE,FR,5,2025-01-05T12:00")
    assert not Return.objects.exists()


def test_a_curtailment_that_was_never_notified_comes_after_every_return(year, give_back):
    year.load(curtailments=CURTAILMENTS + cut(55, day="2025-02-10"))
    give_back(20)
    year.run("2025-03-14")
    # 40, 40 and 30 MW are held, and each is halved.
    assert year.cells("lines", "participant amount", kind="security") == ["P01,-1000.00", "P02,-1000.00", "P03,-750.00"]


@pytest.mark.parametrize("order", ["return first", "curtailment first", "together"])
def test_a_return_lapses_if_the_final_specification_is_not_yet_out(year, order):
    tables = {
        "returns": f"{RETURNS}P01,Y,M,DE,FR,20",
        "curtailments": CURTAILMENTS + cut(55, day="2025-02-10", notified="2025-01-20T09:59"),
    }
    loads = {"return first": ["returns", "curtailments"], "curtailment first": ["curtailments", "returns"]}
    for names in ([name] for name in loads[order]) if order in loads else [tables]:
        year.load(**{name: tables[name] for name in names})
    assert Return.objects.get().status == Return.Status.LAPSED
    assert any("has lapsed" in letter for letter in letters_to("P01"))
    year.run("2025-03-14")
    assert year.cells("results", "offered_mw", auction="M") == ["10"]
    assert year.cells("lines", "amount", kind="return") == []
    assert year.cells("lines", "participant amount", kind="security") == ["P01,-1500.00", "P02,-1000.00", "P03,-250.00"]


def test_after_the_final_specification_the_return_stands_and_the_returner_is_compensated(year, give_back):
    give_back(20)
    year.load(curtailments=CURTAILMENTS + cut(55, day="2025-02-10", notified="2025-01-20T10:00"))
    year.run("2025-03-14")
    assert Return.objects.get().status == Return.Status.RESOLD
    # P01 loses half of the 40 MW that it kept and half of the 20 that it returned, for ten hours at 5.00.
    assert year.cells("lines", "participant amount", kind="security") == ["P01,-1500.00", "P02,-1000.00", "P03,-750.00"]
    assert year.findings() == []


def test_a_lapsed_return_stays_lapsed_until_it_is_notified_anew(year, give_back):
    give_back(20)
    row = cut(55, day="2025-02-10", notified="2025-01-06T10:00")
    year.load(curtailments=CURTAILMENTS + row)
    year.load(curtailments=f"{CURTAILMENTS.strip()},withdrawn\n{row.strip()},yes")
    assert held(FEBRUARY)["P01"] == 60
    assert give_back(20, "2025-01-07T09:00").status == Return.Status.NOTIFIED
    assert held(FEBRUARY)["P01"] == 40


def test_a_loaded_return_of_more_than_is_held_stops_the_run_and_loses_nothing(year):
    year.load(returns=f"{RETURNS}P02,Y,M,DE,FR,41")
    with pytest.raises(Refusal, match=r"returns\.csv, row 2, column mw: P02 returns 41 MW .* holds only 40"):
        year.run("2025-01-22")
    assert Auction.objects.get(code="M").status == Auction.Status.ANNOUNCED
    year.load(returns=f"{RETURNS}P02,Y,M,DE,FR,40")
    year.run("2025-01-22")
    with pytest.raises(Refusal, match="M is closed"):
        year.load(returns=f"{RETURNS}P02,Y,M,DE,FR,39")


def test_on_es_fr_a_return_may_leave_out_the_reduction_periods(year, user):
    year.load(
        borders=f"{BORDERS}ES-FR,ES,FR,PTR,implicit,none,spread,0",
        border_shares="border,tso,zone,share,valid_from\nES-FR,RTE,FR,50,2024-01-01\nES-FR,AMPRION,ES,50,2024-01-01",
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            Q,ntc,2025-02-01,2025-03-31,2024-12-19T10:00,2024-12-20T14:00""",
        offers="auction,from,to,mw\nQ,ES,FR,30\nM,ES,FR,10",
        reductions="auction,from,to,start,end,mw\nQ,ES,FR,2025-02-03,2025-02-05,0\nM,ES,FR,2025-02-03,2025-02-05,0",
        bids="auction,participant,from,to,price,mw\nQ,P01,ES,FR,1.00,30\nM,P02,ES,FR,4.00,40\nM,P03,ES,FR,1.00,5",
        prices=f"{PRICES}ES,2025-02-01,2025-03-01,55",
    )
    year.run("2024-12-20")
    terms = {"user": user, "now": at("2025-01-06"), "channel": "a test"}
    source = Source("P01", "Q", Direction("ES", "FR", "ES-FR"))
    with pytest.raises(Refusal, match="holds only 0 MW"):
        notify_return(source, "M", 30, **terms)
    with pytest.raises(Refusal, match="Only returns on ES-FR and ES-PT"):
        notify_return(yearly("P01"), "M", 5, outside_reductions=True, **terms)
    notify_return(source, "M", 30, outside_reductions=True, **terms)
    year.run("2025-03-14")
    assert year.cells("lines", "amount", kind="return") == [f"-{30 * 4 * 26 * 24}.00"]
    assert year.cells("allocations", "mw mwh", auction="M", participant="P02") == [f"40,{40 * 26 * 24}"]
