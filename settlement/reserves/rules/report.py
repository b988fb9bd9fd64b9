"""The periods, statistics and recommendations of the report on forecast efficiency (HCZCAM 26(7), 26(12))."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from fractions import Fraction
from statistics import median
from typing import NamedTuple

from sap.core.errors import Refusal
from sap.core.market_time import add_months, month_end
from sap.core.money import Cents, grouped, round_cents

# A loss or a potential below this part of the welfare gained calls for no recommendation.
MATERIAL = Fraction(1, 10)
# A limit raised on this part of the days points to a structural shortage (HCZCAM 17(1)(c)).
STRUCTURAL = Fraction(1, 4)


class ReportPeriod(NamedTuple):
    label: str
    first_day: date
    last_day: date


def quarter_containing(day: date) -> ReportPeriod:
    number = (day.month + 2) // 3
    first = date(day.year, 3 * number - 2, 1)
    return ReportPeriod(f"{day.year}-Q{number}", first, month_end(add_months(first, 2)))


def report_period(label: str) -> ReportPeriod:
    if not (found := re.fullmatch(r"(2[0-9]{3})(?:-Q([1-4]))?", label.upper())):
        raise Refusal(f"'{label}' is neither a quarter nor a year.", "Write it as 2025-Q1 or 2025.")
    year = int(found[1])
    if found[2]:
        return quarter_containing(date(year, 3 * int(found[2]), 1))
    return ReportPeriod(found[1], date(year, 1, 1), date(year, 12, 31))


def statistics(daily: Sequence[Cents]) -> dict[str, Cents]:
    return {
        "total": sum(daily),
        "mean": round_cents(Fraction(sum(daily), len(daily))),
        "median": round_cents(median(map(Fraction, daily))),
        "greatest": max(daily),
    }


def recommendations(
    gain: Cents, error_one: Cents, error_two: Cents, potential: Cents, days: int, days_raised: Mapping[str, int]
) -> Iterator[str]:
    """HCZCAM 26(7)(g) and (h)."""
    threshold = max(gain, 0) * MATERIAL
    if error_one > threshold and 2 * error_two > error_one:
        yield (
            "Most of the loss comes from over-allocation: the forecast values capacity for energy too low. "
            "Review it for the elements most over-allocated, or assess a mark-up (HCZCAM 18(7))."
        )
    elif error_one > threshold:
        yield (
            "Most of the loss comes from under-allocation: the forecast values capacity for energy too high. "
            "Review it for the elements most under-allocated (HCZCAM 19(1)(b))."
        )
    if potential > threshold:
        yield (
            f"With a perfect forecast, the highest limit would have added {grouped(potential)} EUR. "
            "Assess a proposal for a higher limit (HCZCAM 17(1)(d))."
        )
    for element, count in sorted(days_raised.items()):
        if count > 1 and count >= days * STRUCTURAL:
            yield (
                f"The limit on {element} was raised on {count} of {days} days. If the shortage of bids is structural, "
                "its default may be raised by 2 percentage points (HCZCAM 17(1)(c))."
            )
