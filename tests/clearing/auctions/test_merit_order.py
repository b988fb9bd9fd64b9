from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.auctions import rules
from clearing.auctions.rules import Band, Bid, Book, Offer, Product
from sap.core.direction import Direction
from sap.core.market_time import add_months, month_end

WAY = Direction("DE", "FR", "DE-FR")
YEAR = Product(date(2025, 1, 1), date(2025, 12, 31))
# Few prices, so that most examples have a tie; one bid each, so that a winner's MW are that bid's.
bid_lists = st.lists(st.tuples(st.integers(0, 3), st.integers(1, 40)), max_size=12).map(
    lambda pairs: [Bid(f"P{n}", WAY, price, mw) for n, (price, mw) in enumerate(pairs)]
)


def bids(*triples):
    return [Bid(participant, WAY, price, mw) for participant, price, mw in triples]


def book(offer, *triples):
    return Book("A", YEAR, {WAY: offer}, rules.by_participant(bids(*triples)))


def test_a_tie_is_shared_equally_and_the_odd_mw_stays_unsold():
    asked = bids(("A", 500, 60), ("A", 317, 5), ("B", 317, 30), ("D", 317, 25), ("C", 100, 20))
    assert (rules.award(asked, 100), rules.marginal_price(asked, 100)) == ({"A": 65, "B": 17, "D": 17}, 317)


@pytest.mark.parametrize(("offered", "price"), [(150, 0), (100, 400), (101, 300), (60, 500)])
def test_the_price_is_that_of_the_bid_which_fills_the_offer(offered, price):
    assert rules.marginal_price(bids(("A", 500, 60), ("B", 400, 40), ("C", 300, 50)), offered) == price


@given(bid_lists, st.integers(0, 200), st.randoms(use_true_random=False))
def test_awarding_serves_round_by_round_whatever_the_order(asked, offered, chance):
    expected, left = dict.fromkeys((bid.participant for bid in asked), 0), offered
    for price in sorted({bid.price for bid in asked}, reverse=True):
        while (wanting := [b for b in asked if b.price == price and expected[b.participant] < b.mw]) and len(
            wanting
        ) <= left:
            expected |= {bid.participant: expected[bid.participant] + 1 for bid in wanting}
            left -= len(wanting)
        if wanting:
            break
    chance.shuffle(asked)
    assert rules.award(asked, offered) == {code: mw for code, mw in expected.items() if mw}


@given(st.integers(0, 10**11), st.dates(date(2020, 1, 1), date(2040, 1, 1)), st.integers(1, 24))
def test_instalments_are_equal_but_for_the_last_and_add_up(amount, day, count):
    first = day.replace(day=1)
    parts = rules.instalments(amount, Product(first, month_end(add_months(first, count - 1))))
    *earlier, last = parts.values()
    assert list(parts) == [add_months(first, n) for n in range(count)]
    assert sum(parts.values()) == amount
    assert all(part == amount // count and 0 <= last - part < count for part in earlier)


@pytest.mark.parametrize(
    ("first", "last", "hours", "instalments"),
    [
        ("2024-01-01", "2024-12-31", 8784, 12),
        ("2025-10-01", "2026-09-30", 8760, 12),
        ("2025-10-01", "2026-03-31", 4368, 6),
        ("2025-01-01", "2025-03-31", 2159, 3),
        ("2025-10-01", "2025-10-31", 745, 1),
        ("2025-03-31", "2025-04-04", 120, 1),
        ("2025-03-29", "2025-03-30", 47, 1),
    ],
)
def test_every_product_form(first, last, hours, instalments):
    product = Product(date.fromisoformat(first), date.fromisoformat(last))
    assert (len(product.hours), len(product.instalment_months)) == (hours, instalments)
    assert product.instalment_months[0] == product.first_day.replace(day=1)


def test_a_reduction_period_cuts_a_winner_pro_rata_and_never_raises_it():
    start = YEAR.hours.start
    assert rules.energy(rules.bands_won(YEAR, [Band(start + 5, start + 12, 50)], 65, 99)) == 65 * 8760 - 7 * 33
    assert rules.energy(rules.bands_won(YEAR, [Band(start, start + 7, 90)], 10, 20)) == 10 * 8760


def test_bids_above_the_offer_are_dropped_from_the_lowest_price_up():
    checked = rules.check_capacity(book(Offer(100), ("A", 100, 1), ("A", 300, 70), ("A", 200, 40), ("B", 50, 100)))
    assert [(bid.price, reason) for bid, reason in checked.rejected] == [(100, "capacity"), (200, "capacity")]


def test_the_lowest_bids_are_excluded_until_the_credit_limit_covers_two_instalments():
    open_book, vat = book(Offer(100), ("A", 500, 10), ("A", 200, 90)), Fraction(17, 100)
    obligation = 200 * 100 * 8760 * 2 // 12 * 117 // 100
    assert rules.payment_obligation(open_book, open_book.bids["A"], vat) == obligation
    for limit, excluded in ((obligation, []), (obligation - 1, [200]), (0, [200, 500])):
        (checked,) = rules.check_credit([open_book], {"A": limit}, {"A": vat})
        assert [bid.price for bid, _ in checked.rejected] == excluded
