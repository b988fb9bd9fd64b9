from fractions import Fraction
from typing import Any

from sap.core.money import euros
from sap.documents.models import Document
from sap.documents.pdf import document_pdf
from sap.documents.wording import short_month
from sap.web.charts import Svg, bar_chart

BARS = 8  # more, and their labels would not all fit
USES = {"net": "TSOs", "remuneration": "Remuneration", "returns": "Returns", "compensation": "Compensation"}


def pdf(document: Document) -> bytes:
    content = document.content
    directions = content["directions"]
    asked = [row for row in directions if row["served_percent"] is not None]
    asked.sort(key=lambda row: Fraction(row["served_percent"]))
    largest = sorted(directions, key=lambda row: -row["allocated_mwh"])[:BARS]
    volumes = {
        "Requested": [Fraction(row["requested_mwh"], 1000) for row in largest],
        "Allocated": [Fraction(row["allocated_mwh"], 1000) for row in largest],
    }
    served = {"Served": [Fraction(row["served_percent"]) for row in asked[:BARS]]}
    return document_pdf(
        document,
        "monitoring/report.html",
        starved=[row for row in asked if row["got_little"] or row["without_capacity"]],
        flow_based=[row for row in directions if row["flow_based"]],
        volume_chart=bar_chart("Volumes", [row["direction"] for row in largest], volumes, unit="GWh"),
        served_chart=bar_chart("Share served", [row["direction"] for row in asked[:BARS]], served, unit="% served"),
        income_chart=_income_chart(content["months"]),
        totals={name: sum(row[name] for row in content["months"]) for name in (*USES, "income")},
    )


def _income_chart(months: list[dict[str, Any]]) -> Svg:
    series = {title: [euros(row[name]) for row in months] for name, title in USES.items()}
    return bar_chart("Income", [short_month(row["month"])[:3] for row in months], series, stacked=True)
