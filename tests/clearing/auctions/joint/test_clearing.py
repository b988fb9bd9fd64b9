from fractions import Fraction

import pytest

from clearing.auctions.joint import Cnec, Crossing, JointBid, Limit, checker, clear_jointly, optimum, solver
from sap.core.direction import Direction
from sap.core.errors import Refusal

AT_CZ, CZ_AT = Direction("AT", "CZ", "AT-CZ"), Direction("CZ", "AT", "AT-CZ")
AT_HU, AT_GB = Direction("AT", "HU", "AT-HU"), Direction("AT", "GB", "AT-GB")
PTDFS = {"AT": 0.3, "CZ": -0.2, "HU": 0.05}
LINE = Cnec("Line 1", 50, PTDFS)
BIDS = [JointBid(AT_CZ, 1000, 60), JointBid(AT_HU, 400, 200)]
UNBOUND = {AT_CZ: None, AT_HU: None}


def test_an_exact_fill_is_priced_at_the_last_accepted_bid():
    bids = [JointBid(AT_CZ, 500, 60), JointBid(AT_CZ, 400, 40), JointBid(AT_CZ, 300, 50)]
    result = clear_jointly(bids, {AT_CZ: 100})
    assert (result.mw, result.prices) == ({AT_CZ: 100}, {AT_CZ: 400})


def test_tied_bids_share_a_limit_evenly_across_directions():
    bids = [JointBid(AT_CZ, 300, 80), JointBid(AT_CZ, 300, 10), JointBid(AT_HU, 300, 80)]
    assert clear_jointly(bids, UNBOUND, [Limit("export", 101, UNBOUND)]).mw == {AT_CZ: 55, AT_HU: 45}


def test_counterflows_do_not_net():
    result = clear_jointly([*BIDS, JointBid(CZ_AT, 100, 500)], UNBOUND | {CZ_AT: 600}, cnecs=[LINE])
    assert result.mw == {AT_CZ: 60, AT_HU: 80, CZ_AT: 500}
    assert result.prices == {AT_CZ: 800, AT_HU: 400, CZ_AT: 0}


def test_twin_cnecs_share_the_price_equally():
    certificate = clear_jointly(BIDS, UNBOUND, cnecs=[LINE, Cnec("Line 2", 50, PTDFS)]).certificate
    assert [part["cents"] for part in certificate["directions"][0]["price_parts"]] == pytest.approx([400, 400])


def test_returned_rights_free_the_margin_that_they_loaded():
    assert clear_jointly(BIDS, UNBOUND, cnecs=[LINE], returned={AT_CZ: 10}).mw == {AT_CZ: 60, AT_HU: 100}


@pytest.mark.parametrize(
    ("direction", "crossing", "load"),
    [
        (AT_CZ, Crossing("HUB_A", "HUB_B"), (0.3 - 0.1) - (-0.2 - 0.1)),
        (AT_GB, Crossing("HUB_A", ""), 0.3 - 0.1),
        (AT_GB, Crossing("HUB_A", "HUB_IN_ANOTHER_REGION"), 0.3 - 0.1),
        (AT_HU, Crossing(loss=Fraction(1, 5)), 0.3 - 0.8 * 0.05),
    ],
)
def test_virtual_hubs_and_losses_set_the_load(direction, crossing, load):
    line = Cnec("Line", 130, PTDFS | {"HUB_A": 0.1, "HUB_B": 0.1})
    result = clear_jointly([JointBid(direction, 100, 9999)], {direction: None}, [], [line], {direction: crossing})
    assert result.mw[direction] == round(130 / load)


def test_a_half_cent_is_rounded_up():
    line = Cnec("Line", 3, {"AT": 0.3, "CZ": 0, "HU": 0.15})
    assert clear_jointly([JointBid(AT_CZ, 101, 50)], UNBOUND, cnecs=[line]).prices == {AT_CZ: 101, AT_HU: 51}


def test_an_auction_without_bids_sells_nothing_for_nothing():
    result = clear_jointly([], UNBOUND, cnecs=[LINE])
    assert result.mw == result.prices == {AT_CZ: 0, AT_HU: 0}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cnecs": [Cnec("Line 1", -5, PTDFS)]}, "CNEC Line 1 has a margin of -5 MW"),
        ({"limits": [Limit("export", -1, UNBOUND)]}, "Limit export has a margin of -1 MW"),
        ({"cnecs": [LINE, LINE]}, "CNEC Line 1 is given 2 times"),
        ({"cnecs": [Cnec("Line 1", 5, {"AT": 0.3, "CZ": 0})]}, "Add the column ptdf_HU"),
        ({"cnecs": [LINE, Cnec("Line 2", 5, {"AT": 0.3, "CZ": 0})]}, "CNEC Line 2 has no PTDF for HU"),
        ({"crossings": {AT_CZ: Crossing("HUB_A")}}, "no PTDFs for HUB_A, a virtual hub of border AT-CZ"),
        ({"crossings": {AT_CZ: Crossing(loss=1)}}, "loss on border AT-CZ"),
        ({"offers": UNBOUND | {CZ_AT: None}}, "CZ→AT has no offer and loads no limit or CNEC"),
        ({"bids": [JointBid(CZ_AT, 1, 1)]}, "bids on CZ→AT, which is not offered"),
        ({"bids": [JointBid(AT_CZ, -1, 1)]}, "negative price"),
        ({"returned": {CZ_AT: 5}}, "returned on CZ→AT, which is not offered"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(Refusal, match=message):
        clear_jointly(**{"bids": BIDS, "offers": UNBOUND, "cnecs": [LINE]} | changes)


def test_a_solver_that_gives_up_yields_no_result(monkeypatch):
    monkeypatch.setitem(solver.OPTIONS, "simplex_iteration_limit", 0)
    with pytest.raises(Refusal, match="solver found no optimum"):
        clear_jointly(BIDS, UNBOUND, cnecs=[LINE])


def test_a_solver_that_errs_is_caught_by_the_certificate(monkeypatch):
    find = optimum.find
    monkeypatch.setattr(
        optimum, "find", lambda auction: optimum.Optimum(*(each / 4 for each in vars(find(auction)).values()))
    )
    with pytest.raises(Refusal, match="fails its certificate"):
        clear_jointly(BIDS, UNBOUND, cnecs=[LINE])


def test_a_consistent_but_worse_allocation_fails_on_the_duality_gap():
    certificate = clear_jointly(BIDS, UNBOUND, cnecs=[LINE]).certificate
    for row, mw in zip(certificate["directions"], (50, 100), strict=True):
        row.update(unrounded_mw=mw, whole_mw=mw)
    refused, gap = checker.check(certificate)
    assert "a bid above the price is refused" in refused
    assert "duality gap" in gap


@pytest.mark.parametrize("certificate", [{}, [], {"format": "other"}, {"format": checker.FORMAT, "hubs": []}])
def test_the_checker_reports_what_is_no_certificate(certificate):
    assert checker.check(certificate)


def test_the_slightest_load_on_a_cnec_without_margin_shuts_a_direction():
    empty = Cnec("Empty", 0, {"AT": 0.00001, "CZ": 0, "HU": 0.2})
    result = clear_jointly(BIDS, UNBOUND, cnecs=[LINE, empty])
    assert (result.mw, result.prices) == ({AT_CZ: 0, AT_HU: 200}, {AT_CZ: 1000, AT_HU: 400})
