"""Every rung, for one holder of 10 MW bought at 2.00, over one hour."""

import numpy as np
import pytest

from clearing.rights.rules.facts import Cut, DirectionRights, Lot, Use
from sap.core.errors import Refusal
from settlement.compensation.rules.delivery import deliver
from settlement.compensation.rules.ladder import Market, Terms
from settlement.prices.rules import NO_PRICE, NOT_LOADED, UNITS_PER_CENT
from tests.holders import DE_FR

NONE, MISSING = "none", "never loaded"
STAGES = {"security": "before_nomination", "force_majeure": "before_nomination", "emergency": "after_firmness"}


def series(price):
    marks = {NONE: NO_PRICE, MISSING: NOT_LOADED}
    return np.array([marks.get(p) or p * UNITS_PER_CENT for p in (price if isinstance(price, list) else [price] * 4)])


def earned(reason, origin=5000, destination=5500, daily=MISSING, rights=None, **terms):
    rights = rights or DirectionRights([Lot("P", 0, 1, 10, "Y", 200)])
    if reason in STAGES:
        rights.curtailments = [Cut("C", 0, 1, 0, reason, STAGES[reason], "RTE")]
        rights.nominations = [Use("P", 0, 1, 10)] if reason == "emergency" else []
    terms = Terms("PTR", "implicit", "spread", "0")._replace(**terms)
    market = Market(terms, series(origin), series(destination), series(daily))
    return {row.kind: row.amount for row in deliver(range(1), {DE_FR: rights}, {DE_FR: market})}


@pytest.mark.parametrize(
    ("reason", "situation", "price"),
    [
        ("uiosi", {"daily": 700}, 500),
        ("uiosi", {"destination": 4000, "daily": 700}, 0),
        ("uiosi", {"origin": -1000, "destination": -400}, 600),
        ("uiosi", {"origin": NONE, "daily": 700}, 700),
        ("uiosi", {"destination": NONE, "daily": 0}, 0),
        ("uiosi", {"origin": NONE, "daily": NONE}, 200),
        ("uiosi", {"origin": NONE}, 200),
        ("uiosi", {"day_ahead": "explicit", "daily": 700}, 700),
        ("uiosi", {"day_ahead": "explicit", "daily": NONE}, 200),
        ("uiosi", {"day_ahead": "explicit", "origin": MISSING, "daily": 700}, 700),
        ("uiosi", {"compensation": "auction_price"}, 500),
        ("uiosi", {"loss_percent": "2"}, 390),
        ("uiosi", {"loss_percent": "10"}, 0),
        ("ftr", {"right": "FTR"}, 500),
        ("security", {"daily": 700}, 500),
        ("security", {"day_ahead": "explicit", "daily": 700}, 500),
        ("security", {"destination": NONE, "daily": 700}, 700),
        ("security", {"destination": NONE}, 200),
        ("security", {"compensation": "auction_price", "origin": MISSING}, 200),
        ("emergency", {}, 500),
        ("emergency", {"origin": NONE, "daily": 700}, 200),
        ("emergency", {"compensation": "auction_price"}, 200),
        ("force_majeure", {"daily": 700}, 200),
        ("force_majeure", {"origin": MISSING}, 200),
    ],
)
def test_each_reason_is_paid_at_the_first_rung_that_exists(reason, situation, price):
    assert earned(reason, **situation) == {reason: 10 * price}


def test_each_quarter_hour_finds_its_own_rung_and_counterflows_do_not_net():
    amount = earned("uiosi", destination=[5400, 1000, NONE, NONE], daily=[900, 900, 800, NONE])
    assert amount == {"uiosi": 10 * (400 + 0 + 800 + 200) // 4}


@pytest.mark.parametrize(
    ("reason", "situation", "message"),
    [
        ("uiosi", {"destination": MISSING, "daily": 700}, "day-ahead price of FR was never loaded"),
        ("security", {"origin": MISSING}, "day-ahead price of DE was never loaded"),
        ("uiosi", {"day_ahead": "explicit"}, "daily price of DE→FR was never loaded"),
    ],
)
def test_a_price_that_was_never_loaded_is_not_taken_for_none(reason, situation, message):
    with pytest.raises(Refusal, match=message):
        earned(reason, **situation)


def test_no_price_is_needed_for_rights_that_are_all_nominated():
    assert (
        earned("", origin=MISSING, rights=DirectionRights([Lot("P", 0, 1, 10, "Y", 200)], [Use("P", 0, 1, 10)])) == {}
    )


def test_the_initial_price_is_the_holders_unrounded_average():
    lots = [Lot("P", 0, 1, 200, "Y", 100), Lot("P", 0, 1, 100, "M", 101)]
    cut = Cut("C", 0, 1, 100, "force_majeure", "before_nomination", "RTE")
    # 200 MW at 100⅓ cents; at a rounded price it would be 20,000.
    assert earned("", rights=DirectionRights(lots, curtailments=[cut]))["force_majeure"] == 20_067
