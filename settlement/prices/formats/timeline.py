"""From a published table's local times to periods, where the row order tells the autumn's two 02:00 apart."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from sap.core.market_time import MARKET_ZONE
from sap.files.reading.times import Moment, instants, settle
from sap.files.sheets import CellError

QUARTER, HOUR = timedelta(minutes=15), timedelta(hours=1)
MARKET_TIME_UNITS = (QUARTER, timedelta(minutes=30), HOUR)


class Timeline:
    """One series' starts, and the lengths that its rows state, in the order of the file."""

    def __init__(self, rows: Sequence[tuple[Moment, timedelta]], zone: ZoneInfo, clock_change: str) -> None:
        self._rows, self._zone, self._clock_change = rows, zone, clock_change
        self._indexes: dict[Moment, list[int]] = {}
        self._lengths: dict[date, Counter[timedelta]] = defaultdict(Counter)
        for index, (start, length) in enumerate(rows):
            day = start.clock.date()
            if _clocks_change(day, zone):
                self._indexes.setdefault(start, []).append(index)
            if length in MARKET_TIME_UNITS:
                self._lengths[day][length] += 1

    def period(self, index: int) -> tuple[datetime, datetime]:
        moment, length = self._rows[index]
        day = moment.clock.date()
        if _clocks_change(day, self._zone) and self._lengths:  # the ends that files state on such a day are unreliable
            nearest = day if day in self._lengths else min(self._lengths, key=lambda other: abs(other - day))
            length = self._lengths[nearest].most_common(1)[0][0]
        if length not in MARKET_TIME_UNITS:
            raise CellError(
                "The row covers no hour, half-hour or quarter-hour, so it holds an average and not a market price.",
                "Download the prices in their original resolution.",
            )
        start = self._start(index)
        return start, start + length

    def is_skipped(self, index: int) -> bool:
        """Whether the row stands for the hour that spring skips."""
        moment = self._rows[index][0]
        return moment in self._indexes and not moment.label and not instants(moment, self._zone)

    def _start(self, index: int) -> datetime:
        moment = self._rows[index][0]
        found = instants(moment, self._zone)
        if len(found) == 1:
            return found[0]
        alike = self._indexes[moment]
        if not found or len(alike) % 2:
            return settle(moment, self._zone, self._clock_change)
        if not self._runs_forwards(moment.clock.date()):
            raise CellError(
                f"The local time {moment.clock:%Y-%m-%d %H:%M} occurs twice, and that day's rows are not in order of "
                "time, which alone tells the two apart.",
                "Load the file as it was downloaded, without sorting it.",
            )
        return found[index >= alike[len(alike) // 2]]

    def _runs_forwards(self, day: date) -> bool:
        """Newest first will not do: a spreadsheet's sort leaves the two equal times as they were."""
        rows = sorted((i, start) for start, found in self._indexes.items() if start.clock.date() == day for i in found)
        return all(
            instants(before, self._zone)[0] <= instants(after, self._zone)[-1]
            for (_, before), (_, after) in pairwise(rows)
        )


@lru_cache(maxsize=4096)
def _clocks_change(day: date, zone: ZoneInfo) -> bool:
    return zone.utcoffset(datetime.combine(day, time())) != zone.utcoffset(datetime.combine(day, time.max))


def stated_length(start: Moment, end: Moment) -> timedelta:
    if start.label and end.label:
        return instants(end, MARKET_ZONE)[0] - instants(start, MARKET_ZONE)[0]
    return end.clock.replace(tzinfo=None) - start.clock.replace(tzinfo=None)
