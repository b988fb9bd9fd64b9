"""A day at a glance, for the admin and the public site."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from functools import partial

from django.urls import reverse

from clearing.balancing import models
from clearing.balancing.rules.market import megawatt_hours, megawatts
from clearing.balancing.services.publications import PUBLICATIONS, Publication
from sap.core.market_time import MARKET_ZONE, quarter_of, quarter_start
from sap.core.money import euros, grouped
from sap.web.charts import COLOURS, Svg, bar_chart, line_chart
from sap.web.panels import Card, Col, Figure, Figures, Listing, Panel

CHART_SIZE = (1100, 260)
Point = tuple[str, datetime, datetime, Decimal]


def table_url(day: models.BalancingDay, publication: Publication) -> str:
    return reverse("public:balancing_table", args=[day.pk, publication.name])


def day_panels(day: models.BalancingDay) -> Iterator[Panel]:
    splits = list(models.CapacitySplit.objects.filter(day=day))
    volumes: Counter[str] = Counter()
    for split in splits:
        volumes[split.element] += split.withheld_kw * split.quarters
    yield Figures(list(_figures(day, sum(volumes.values()))))
    if notices := list(models.AllocationNotice.objects.filter(day=day)):
        yield Listing("Notices", [Col("Kind", "get_kind_display"), Col("Notice", "text")], notices)
    busiest = {element for element, volume in volumes.most_common(len(COLOURS)) if volume}
    if busiest:
        points = [(s.element, s.start, s.end, megawatts(s.withheld_kw)) for s in splits if s.element in busiest]
        title = "Capacity held for reserves" + (f": the top {len(busiest)}" if len(+volumes) > len(busiest) else "")
        yield _chart(title, "MW", points, partial(bar_chart, stacked=True))
    results = list(models.ZoneResult.objects.filter(day=day))
    for product, activation in sorted({(result.product, result.activation) for result in results}):
        own = (result for result in results if (result.product, result.activation) == (product, activation))
        prices = [(result.zone_id, result.start, result.end, euros(result.price)) for result in own]
        yield _chart(
            f"Clearing prices, {product} {activation}", "EUR per MW and hour", prices, partial(line_chart, steps=True)
        )
    columns = [Col("Table", "title", link=lambda each: table_url(day, each)), Col("Holds", "description")]
    yield Listing("Publications", columns, PUBLICATIONS.values())


def _figures(day: models.BalancingDay, held_kw_quarters: int) -> Iterator[Figure]:
    yield Figure("Held for reserves", f"{megawatt_hours(held_kw_quarters):,.0f}", "MW × hours")
    yield Figure("Surplus gained", grouped(day.welfare_gain), "EUR, against no capacity for reserves")
    if validation := models.ForecastValidation.objects.filter(day=day).first():
        yield Figure("Forecast error one", grouped(validation.error_one), "EUR of welfare lost")
        yield Figure("Forecast error two", grouped(validation.error_two), "EUR of it by over-allocation")


def _chart(title: str, unit: str, points: Iterable[Point], draw: Callable[..., Svg]) -> Card:
    values: dict[str, dict[int, Decimal]] = defaultdict(dict)
    for name, start, end, value in points:
        values[name].update(dict.fromkeys(range(quarter_of(start), quarter_of(end)), value))
    quarters = range(min(map(min, values.values())), max(map(max, values.values())) + 1)
    labels = [f"{quarter_start(quarter).astimezone(MARKET_ZONE):%H:%M}" for quarter in quarters]
    series = {name: [values[name].get(quarter) for quarter in quarters] for name in sorted(values)}
    return Card(title, draw(title, labels, series, unit=unit, size=CHART_SIZE))
