"""Transfers and nominations are checked as `run` passes them."""

from clearing.rights.models import Nomination, Transfer
from clearing.rights.services.reading import read_rights
from sap.core.errors import Problem, Refusal
from sap.core.market_time import ONE_DAY, day_hours, midnight, month_end, month_of
from sap.days import STEPS, MarketDay, Stage, Step, standing_days_only


def check_month_so_far(day: MarketDay) -> None:
    if not day.is_last and day.date != month_end(day.date):
        return
    first_day = month_of(day.date)
    period = {"start__lt": midnight(day.date + ONE_DAY), "end__gt": midnight(first_day)}
    borders = {
        border
        for model in (Nomination, Transfer)
        for border in model.objects.filter(**period).order_by().values_list("border_id", flat=True).distinct()
    }
    if not borders:
        return
    from clearing.rights.rules.positions import follow  # brings in numpy

    hours = day_hours(first_day, day.date)
    problems: list[Problem] = []
    for direction, rights in read_rights(hours, borders).items():
        try:
            follow(direction, rights, hours)
        except Refusal as refusal:
            problems += refusal.problems
    if problems:
        raise Refusal(problems)


STEPS.add(Step("check transfers and nominations", Stage.DAY_END, check_month_so_far, next_day=standing_days_only))
