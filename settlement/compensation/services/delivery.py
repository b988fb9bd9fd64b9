"""Computing a delivery month border by border, from workings that are kept for the explanations.

The workings of a border's delivery are {"month", "border", "terms", "origin", "prices": {zone: digest of its
quotes}, "directions": [{"direction", "rights", "daily_prices"}]}.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from datetime import date
from typing import Any

import numpy as np

from clearing.rights.rules.facts import DirectionRights
from clearing.rights.services.reading import read_rights
from sap.core.direction import Direction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import month_hours, month_label, parse_month
from sap.documents.workings import keep, recall
from sap.tasks import fan_out, task
from settlement.compensation.models import BorderMonth
from settlement.compensation.rules.delivery import deliver
from settlement.compensation.rules.ladder import Market, Terms
from settlement.prices.rules import Quote, per_quarter, quarters_of
from settlement.prices.services import daily_prices, zone_prices

Unpacked = tuple[range, dict[Direction, DirectionRights], dict[Direction, Market]]


def refresh_deliveries(month: date, records: Sequence[BorderMonth]) -> None:
    """Sets `delivery` and `earned`, computing only the borders whose inputs have changed. The caller saves."""
    hours = month_hours(month)
    rights, daily = read_rights(hours, [record.border_id for record in records]), daily_prices(month)
    directions = defaultdict(list)
    for direction, facts in rights.items():
        entry = {"direction": direction, "rights": facts.to_json(), "daily_prices": daily.get(direction, [])}
        directions[direction.border].append(entry)
    zones = {zone for direction in rights for zone in direction[:2]}
    quotes = {zone: list[Quote]() for zone in zones} | zone_prices(month, zones)
    digests = {zone: keep(rows) for zone, rows in quotes.items()}
    series = {zone: per_quarter(rows, quarters_of(hours)) for zone, rows in quotes.items()}
    changed, calls = [], []
    for record in records:
        border = record.border
        if border.code not in directions:
            record.delivery, record.earned = "", []
            continue
        sides = (border.zone_a_id, border.zone_b_id)
        workings = {
            "month": month_label(month),
            "border": border.code,
            "terms": Terms(border.right, border.day_ahead, border.compensation, f"{border.loss_percent.normalize():f}"),
            "origin": border.origin,
            "prices": {zone: digests[zone] for zone in sides},
            "directions": directions[border.code],
        }
        if (digest := keep(workings)) != record.delivery:
            record.delivery = digest
            changed.append(record)
            calls.append((workings, {zone: series[zone] for zone in sides}))
    problems = []
    for record, outcome in zip(changed, fan_out(settle_border, calls, heavy=False), strict=True):
        record.earned = outcome["earned"]
        problems += [Problem(*problem) for problem in outcome["problems"]]
    if problems:
        raise Refusal(dict.fromkeys(problems))


@task
def settle_border(workings: Mapping[str, Any], series: Mapping[str, list[int]]) -> dict[str, list[Any]]:
    """Touches no database, so a worker can run it while the caller's transaction is open."""
    try:
        return {"earned": sorted(deliver(*unpack(workings, series))), "problems": []}
    except Refusal as refusal:
        return {"earned": [], "problems": [astuple(problem) for problem in refusal.problems]}


def unpack(workings: Mapping[str, Any], series: Mapping[str, list[int]] | None = None) -> Unpacked:
    """The arguments of `deliver`. Without `series`, the prices are recalled as they were."""
    hours, terms = month_hours(parse_month(workings["month"])), Terms(*workings["terms"])
    quarters = quarters_of(hours)
    series = series or {zone: per_quarter(recall(digest), quarters) for zone, digest in workings["prices"].items()}
    prices = {zone: np.array(values, dtype=np.int64) for zone, values in series.items()}
    rights, markets = {}, {}
    for entry in workings["directions"]:
        direction = Direction(*entry["direction"])
        rights[direction] = DirectionRights.from_json(entry["rights"])
        daily = np.array(per_quarter(entry["daily_prices"], quarters), dtype=np.int64)
        markets[direction] = Market(terms, prices[direction.from_zone], prices[direction.to_zone], daily)
    return hours, rights, markets
