"""Carrying the market forward, one day and one transaction at a time."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from sap.core.errors import Problem, Refusal
from sap.core.market_time import ONE_DAY, market_day, month_of
from sap.database.locking import writing
from sap.days import STEPS, MarketDay, Step, Waiting, standing_days
from sap.registry.models import MarketClock
from sap.registry.services import working_days

log = logging.getLogger(__name__)


class Outcome(NamedTuple):
    next_day: date | None  # the first that is not finished; None in a market with nothing dated yet
    waiting_for: str = ""


def run_until(
    until: date, now: datetime, *, approve: bool = False, on_day: Callable[[date], None] | None = None
) -> Outcome:
    """A day that is refused leaves nothing behind; the days before it stay done."""
    if until > market_day(now):
        raise Refusal(f"{until} lies in the future.", f"Run until {market_day(now)} at the latest.")
    steps = sorted(STEPS, key=lambda step: (step.stage, step.name))
    template = MarketDay(until, now, working_days(), approve, is_last=False)
    while True:
        with writing():
            clock = MarketClock.objects.first() or _start(steps)
            if clock is None or clock.day > until:
                return Outcome(clock.day if clock and clock.pk else None)
            if not clock.stage and (busy := _next_busy_day(clock.day, template, steps)) > clock.day:
                clock.day = busy
                clock.save()
                continue
            day = replace(template, date=clock.day, is_last=clock.day == until)
            _run_day(clock, day, steps)
        log.info("day run", extra={"day": day.date, "waiting_for": clock.waiting_for})
        if clock.waiting_for:
            return Outcome(clock.day, clock.waiting_for)
        if on_day:
            on_day(day.date)


def _start(steps: Sequence[Step]) -> MarketClock | None:
    days = [day for step in steps if step.first_day and (day := step.first_day())]
    return MarketClock(day=min(days)) if days else None


def _next_busy_day(first: date, last: MarketDay, steps: Sequence[Step]) -> date:
    busy = min(day for day in (*standing_days(month_of(first), last.calendar), last.date) if day >= first)
    for next_day in dict.fromkeys(step.next_day for step in steps):
        if busy <= first:
            break
        busy = min(busy, next_day() or busy)
    return busy


def _run_day(clock: MarketClock, day: MarketDay, steps: Sequence[Step]) -> None:
    for step in (step for step in steps if step.stage >= clock.stage):
        try:
            step.run(day)
        except Waiting as waiting:
            clock.stage, clock.waiting_for = step.stage, str(waiting)
            break
        except Refusal as refusal:
            stopped = Problem(
                f"The run stopped on {day.date}, at the step '{step.name}'. Nothing of that day was stored."
            )
            raise Refusal([*refusal.problems, stopped]) from None
    else:
        clock.day, clock.stage, clock.waiting_for = day.date + ONE_DAY, 0, ""
    clock.save()
