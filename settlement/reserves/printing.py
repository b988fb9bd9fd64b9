"""The statements and the report as PDFs."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from sap.documents.models import Document
from sap.documents.pdf import document_pdf
from sap.documents.wording import long_day, short_month
from sap.web.charts import Svg, bar_chart
from settlement.reserves.rules.settlement import KINDS

REPORT_ROWS = (
    ("Welfare gained", "19(5)", "welfare_gain"),
    ("of which reserves", "26(7)(f)", "reserve_change"),
    ("of which the day-ahead market", "26(7)(f)", "energy_change"),
    ("Forecast error one: welfare lost", "19(4)", "error_one"),
    ("Forecast error two: over-allocation", "19(6)", "error_two"),
    ("Day-ahead surplus lost to raised limits", "26(7)(e)", "cost_of_raises"),
    ("Further gain at the highest limit", "26(7)(h)", "potential"),
)
CHARTS = {
    "Welfare gained and lost": {"Gained": "welfare_gain", "Lost to the forecast": "error_one"},
    "Forecast errors": {"Error one": "error_one", "Error two": "error_two"},
}
MOST_DAYS_DRAWN = 92


def statement_pdf(document: Document) -> bytes:
    lines = [(line, KINDS[line["kind"]]) for line in document.content["lines"]]
    return document_pdf(document, "reserves/statement.html", lines=lines, payment=abs(document.total))


def report_pdf(document: Document) -> bytes:
    figures = document.content["figures"]
    gain, loss = figures["welfare_gain"]["total"], figures["error_one"]["total"]
    return document_pdf(
        document,
        "reserves/report.html",
        rows=[(label, article, figures[name]) for label, article, name in REPORT_ROWS],
        loss_percent=Fraction(100 * loss, gain) if gain > 0 else None,
        charts=report_charts(document.content["days"], (640, 190)),
    )


def report_charts(days: list[dict[str, Any]], size: tuple[int, int]) -> list[tuple[str, Svg]]:
    """By day, or by month where the days are too many to draw."""
    slots = defaultdict(list)
    for day in days:
        label = short_month(day["day"]) if len(days) > MOST_DAYS_DRAWN else long_day(day["day"])[:-5]
        slots[label].append(day)
    charts = []
    for title, figures in CHARTS.items():
        series = {
            name: [Fraction(sum(day[figure] for day in slot), 100) for slot in slots.values()]
            for name, figure in figures.items()
        }
        charts.append((title, bar_chart(title, list(slots), series, size=size)))
    return charts
