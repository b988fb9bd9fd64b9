"""Publishes the report on forecast efficiency (HCZCAM 26(7)); for a year, it is the welfare report of 26(12)."""

from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min

from clearing.balancing.models import AllocationNotice, BalancingDay, BalancingTerms, CapacitySplit, ForecastValidation
from clearing.balancing.rules.allocation import FALLBACK, LIMIT_RAISED
from clearing.balancing.rules.market import megawatt_hours
from sap.core.digests import digest
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, QUARTERS_PER_HOUR, month_of, quarter_of
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue
from sap.documents.models import Document
from settlement.reserves.kinds import REPORT
from settlement.reserves.rules.report import ReportPeriod, quarter_containing, recommendations, statistics

FIGURES = ("welfare_gain", "error_one", "error_two", "energy_change", "reserve_change", "cost_of_raises", "potential")
REASONS_SHOWN = 10


def reports_on(period: ReportPeriod) -> list[Document]:
    return list(Document.objects.filter(kind=REPORT.name, key__startswith=_key(period)).order_by("position"))


def report_due(today: date) -> ReportPeriod | None:
    """The last full quarter, if any of its days has been validated."""
    quarter = quarter_containing(quarter_containing(today).first_day - ONE_DAY)
    validated = ForecastValidation.objects.filter(day__day__range=(quarter.first_day, quarter.last_day))
    return quarter if validated.exists() else None


@writing()
def publish_report(period: ReportPeriod, today: date) -> Document:
    """A new report only if the figures differ from the last one's."""
    content, earlier = report_content(period), reports_on(period)
    content["fingerprint"] = digest(content)
    if earlier and earlier[-1].content["fingerprint"] == content["fingerprint"]:
        return earlier[-1]
    content["replaces"] = earlier[-1].number if earlier else ""
    draft = Draft(f"{_key(period)}{len(earlier) + 1}", REPORT.name, None, month_of(today), today, content)
    return issue([draft], notify=False)[0]


def report_content(period: ReportPeriod) -> dict[str, Any]:
    allocated = BalancingDay.objects.filter(
        day__range=(period.first_day, period.last_day), process=BalancingTerms.Process.MARKET_BASED
    )
    validations = list(ForecastValidation.objects.filter(day__in=allocated).order_by("day_id"))
    if not validations:
        raise Refusal(f"No day of {period.label} has been validated.", "Run `sap validate-forecast` for its days.")
    figures = {name: statistics([getattr(each, name) for each in validations]) for name in FIGURES}
    raises, days = _raises(allocated), allocated.count()
    gain, error_one, error_two, potential = (figures[name]["total"] for name in (*FIGURES[:3], "potential"))
    notices = AllocationNotice.objects.filter(day__in=allocated)
    limits = CapacitySplit.objects.filter(day__in=allocated).aggregate(
        low=Min("limit_percent"), high=Max("limit_percent")
    )
    return {
        "period": period.label,
        "first_day": str(period.first_day),
        "last_day": str(period.last_day),
        "days_allocated": days,
        "days": [{"day": str(each.day_id), **{n: getattr(each, n) for n in FIGURES[:3]}} for each in validations],
        "figures": figures,
        "deviations": _deviations(validations),
        "limits": sorted({f"{limit.normalize():f}" for limit in limits.values() if limit is not None}, key=Decimal),
        "raises": raises,
        "incidents": notices.filter(kind=LIMIT_RAISED).count(),
        "reasons": list(notices.filter(kind=LIMIT_RAISED).values_list("text", flat=True)[:REASONS_SHOWN]),
        "fallbacks": notices.filter(kind=FALLBACK).count(),
        "recommendations": list(
            recommendations(gain, error_one, error_two, potential, days, {r["element"]: r["days"] for r in raises})
        ),
    }


def _key(period: ReportPeriod) -> str:
    return f"forecast report {period.label} "


def _deviations(validations: list[ForecastValidation]) -> list[dict[str, str]]:
    over: dict[str, Decimal] = defaultdict(Decimal)
    under: dict[str, Decimal] = defaultdict(Decimal)
    for start, end, element, allocated, optimal in (row for each in validations for row in each.deviations):
        quarters = quarter_of(datetime.fromisoformat(end)) - quarter_of(datetime.fromisoformat(start))
        mwh = (Decimal(allocated) - Decimal(optimal)) * quarters / QUARTERS_PER_HOUR
        (over if mwh > 0 else under)[element] += abs(mwh)
    worst_first = sorted(over.keys() | under.keys(), key=lambda name: (-over[name] - under[name], name))
    return [{"element": name, "over_mwh": str(over[name]), "under_mwh": str(under[name])} for name in worst_first]


def _raises(allocated: Any) -> list[dict[str, Any]]:
    by_element = defaultdict(list)
    for split in CapacitySplit.objects.filter(day__in=allocated, raised_kw__gt=0):
        by_element[split.element].append(split)
    return [
        {
            "element": element,
            "days": len({each.day_id for each in splits}),
            "periods": len(splits),
            "mwh": str(megawatt_hours(sum(each.raised_kw * each.quarters for each in splits))),
            "highest_percent": str(max(each.percent for each in splits)),
        }
        for element, splits in sorted(by_element.items())
    ]
