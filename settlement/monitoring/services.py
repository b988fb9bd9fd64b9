"""Previewing and publishing the monitoring report. A published one never changes; a later edition may follow it."""

from datetime import date

from django.db.models import QuerySet

from sap.core.digests import digest
from sap.core.errors import Problem, Refusal
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue, unissued
from sap.documents.models import Document
from sap.documents.storage import render
from sap.registry.services import the_operator
from settlement.monitoring.kinds import MONITORING


def published() -> QuerySet[Document]:
    return Document.objects.filter(kind=MONITORING.name).order_by("-period", "-position")


def _draft(year: int, today: date, recommendations: str) -> Draft:
    from settlement.monitoring.statistics import figures_of  # brings in numpy

    if not 2000 <= year <= today.year + 1 or not (figures := figures_of(year))["auctions"]:
        cause = f"No auction for delivery in {year} has been cleared."
        raise Refusal(Problem(cause, "Choose another year, or run the market first.", column="year"))
    content = {**figures, "recommendations": recommendations, "year_is_over": today.year > year}
    return Draft(f"monitoring {year} {digest(content)}", MONITORING.name, None, date(year, 1, 1), today, content)


def preview(year: int, today: date, recommendations: str = "") -> bytes:
    return render(unissued(_draft(year, today, recommendations), the_operator().frozen()), "pdf")


@writing()
def publish(year: int, today: date, recommendations: str = "") -> Document:
    """If nothing has changed since an earlier edition, it is that edition."""
    return issue([_draft(year, today, recommendations)], notify=False)[0]
