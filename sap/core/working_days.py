"""Working days of the allocation platform, which sits in Luxembourg (HAR 2)."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

from dateutil.easter import easter

from sap.core.market_time import ONE_DAY

FIXED_HOLIDAYS = ((1, 1), (5, 1), (5, 9), (6, 23), (8, 15), (11, 1), (12, 25), (12, 26))
DAYS_AFTER_EASTER = (1, 39, 50)  # Easter Monday, Ascension, Whit Monday
SATURDAY = 5
INVOICE_WORKING_DAY = 10  # HAR 65(4)


@cache
def public_holidays(year: int) -> frozenset[date]:
    fixed = {date(year, month, day) for month, day in FIXED_HOLIDAYS}
    return frozenset(fixed | {easter(year) + timedelta(days) for days in DAYS_AFTER_EASTER})


@dataclass(frozen=True)
class WorkingDays:
    extra_holidays: frozenset[date] = frozenset()

    def is_working(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in public_holidays(day.year) and day not in self.extra_holidays

    def after(self, day: date, count: int) -> date:
        """The day that lies `count` working days on, not counting `day`; before it if `count` is negative."""
        step = ONE_DAY if count > 0 else -ONE_DAY
        for _ in range(abs(count)):
            day += step
            while not self.is_working(day):
                day += step
        return day

    def invoice_day(self, month: date) -> date:
        return self.after(month.replace(day=1) - ONE_DAY, INVOICE_WORKING_DAY)
