from datetime import date

import pytest

from clearing.auctions.outcomes import outcomes
from clearing.auctions.rules import Product
from clearing.auctions.timetable import Phase, Timetable, timeframe_of
from sap.core.working_days import WorkingDays
from tests.auction_house import at

YEAR = Product(date(2025, 1, 1), date(2025, 12, 31))


@pytest.mark.parametrize(
    ("first", "last", "timeframe"),
    [
        ("2025-10-01", "2026-09-30", "yearly"),
        ("2025-04-01", "2025-09-30", "seasonal"),
        ("2025-04-01", "2025-06-30", "quarterly"),
        ("2025-02-01", "2025-02-28", "monthly"),
        ("2025-03-03", "2025-03-09", "weekly"),
        ("2025-03-08", "2025-03-09", "weekend"),
    ],
)
def test_a_product_has_its_timeframe(first, last, timeframe):
    assert timeframe_of(Product(date.fromisoformat(first), date.fromisoformat(last))) == timeframe


def test_the_deadlines_skip_christmas():
    opens = at("2024-12-19 10:00")
    times = Timetable.of(YEAR, opens, at("2024-12-23 14:00"), opens, None, WorkingDays())
    assert times.specifications_due == date(2024, 12, 16)
    assert (times.contest_until, times.final_on) == (date(2024, 12, 27), date(2024, 12, 31))
    phases = [times.phase_before_results(at(now)) for now in ("2024-12-11 23:59", "2024-12-12", "2024-12-23 14:00")]
    assert phases == [Phase.PLANNED, Phase.PROVISIONAL_SPECIFICATION, Phase.CLOSED]


def test_each_bid_is_told_what_became_of_it():
    bids = [(100, 5), (317, 30), (500, 60), (50, 9)]
    full, tied, low, excluded = outcomes(bids, {50: "credit"}, won=77, marginal_price=317)
    assert [each.won for each in (full, tied, low, excluded)] == [60, 17, 0, 0]
    assert "in full" in full.why
    assert "share what was left" in tied.why
    assert "2.17 below" in low.why
    assert "insufficient collateral" in excluded.why


def test_a_bid_at_the_rounded_price_can_lose_to_the_unrounded_one():
    (lost,) = outcomes([(193, 10)], {}, won=0, marginal_price=193, unrounded_price=193.4)
    assert "before rounding, 1.934000" in lost.why
