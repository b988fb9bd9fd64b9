"""Invented day-ahead prices, short-term income and curtailments."""

from datetime import date
from math import sin, tau
from random import Random

from sap.core.market_time import (
    ONE_DAY,
    QUARTERS_PER_HOUR,
    add_months,
    midnight,
    months_between,
    quarter_of,
    quarter_start,
    stamp,
)
from sap.core.money import plain
from sap.demo.invented.auctions import period_in
from sap.demo.invented.plan import TSO_OF_ZONE, Plan, Tables

QUARTERS_A_DAY = 96
PHYSICAL_CURTAILMENTS = (
    ("security", "after_nomination"),
    ("force_majeure", "after_nomination"),
    ("emergency", "after_firmness"),
)
FINANCIAL_CURTAILMENTS = (("security", "before_nomination"), ("force_majeure", "before_nomination"))


def add_prices(tables: Tables, plan: Plan, chance: Random) -> None:
    """All zones follow one daily curve, and each drifts a few euros around it."""
    first, last = (quarter_of(midnight(day)) for day in (plan.first_month, plan.last_day + ONE_DAY))
    change = min(max(quarter_of(midnight(plan.quarter_hours_from)), first), last)
    edges = [*range(first, change, QUARTERS_PER_HOUR), *range(change, last + 1)]
    stamps = [stamp(quarter_start(edge)) for edge in edges]
    for zone in sorted({zone for border in plan.borders for zone in border[:2]}):
        drift = 0.0
        for edge, start, end in zip(edges, stamps, stamps[1:], strict=False):
            drift = 0.97 * drift + chance.gauss(0, 190)
            cents = round(85_00 - 25_00 * sin(2 * tau * edge / QUARTERS_A_DAY) + drift)
            tables["prices"].append({"zone": zone, "start": start, "end": end, "price": plain(cents)})
    for month in months_between(plan.first_month, plan.last_day):
        for border in plan.borders:
            amounts = {
                "day_ahead": plain(chance.randrange(600_000_00, 2_000_000_00)),
                "intraday": plain(chance.randrange(40_000_00)),
            }
            tables["short_term_income"].append(
                {"border": border.code, "start": month, "end": add_months(month, 1), **amounts}
            )


def add_curtailments(tables: Tables, plan: Plan, chance: Random) -> None:
    for month in months_between(plan.first_month, add_months(plan.last_day, -1)):
        for _ in range(plan.curtailments):
            border = chance.choice(plan.borders)
            reason, stage = chance.choice(PHYSICAL_CURTAILMENTS if border.right == "PTR" else FINANCIAL_CURTAILMENTS)
            remaining = chance.randrange(10 if stage == "after_firmness" else 200)
            curtail(tables, chance.choice(border.directions), period_in(month, chance), remaining, reason, stage)


def curtail(
    tables: Tables, direction: dict[str, str], period: dict[str, str], remaining: int, reason: str, stage: str
) -> None:
    code = f"K{len(tables['curtailments']) + 1:04d}"
    cause = {"reason": reason, "stage": stage, "invoked_by": TSO_OF_ZONE[direction["from"]]}
    event = "Invented: a line outage would overload the remaining circuits, and redispatch is exhausted."
    tables["curtailments"].append(
        {"curtailment": code, **direction, **period, "remaining_mw": remaining, **cause, "description": event}
    )


def add_capped_outage(tables: Tables, month: date) -> None:
    """DE-FR is out for ten dear days of a poor month: the month's cap bites, and the year's true-up pays the rest."""
    period = {"start": stamp(midnight(month.replace(day=8))), "end": stamp(midnight(month.replace(day=18)))}
    curtail(tables, {"from": "DE", "to": "FR"}, period, 0, "security", "after_nomination")
    for row in tables["prices"]:
        if row["zone"] == "FR" and period["start"] <= row["start"] < period["end"]:
            row["price"] = plain(int(row["price"].replace(".", "")) + 30_00)
    for row in tables["short_term_income"]:
        if (row["border"], row["start"]) == ("DE-FR", month):
            row["day_ahead"] = "150000.00"
