"""Who sees which report."""

from typing import Any

from django.db.models import QuerySet

from fees.models import PoolSharing, Report
from fees.services.standing import before_the_council, with_record
from sap.web.access import has_role, tso_of
from sap.web.roles import COUNCIL, READERS

REVIEWERS = READERS | COUNCIL


def reports_for(user: Any) -> QuerySet[Report]:
    return with_record(Report.objects.all() if has_role(user, READERS) else before_the_council())


def seat_of(user: Any) -> str | None:
    """The TSO for which the user speaks in the council."""
    return tso_of(user).code if has_role(user, COUNCIL) else None


def sharings_for(user: Any) -> QuerySet[PoolSharing]:
    """A TSO sees the reports that charge it or pay it back."""
    sharings = PoolSharing.objects.select_related("document")
    if has_role(user, READERS):
        return sharings
    tso = tso_of(user).code
    return sharings.filter(pk__in=[s.pk for s in sharings if tso in s.shares or tso in s.document.content["before"]])
