"""Where each report stands, read from the council's record."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet, TextChoices

from fees.models import Answer, Ballot, Discrepancy, Report
from fees.rules.schedule import structure_deadline
from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, midnight


class Standing(TextChoices):
    DRAFT = "draft", "Draft"
    REVIEW = "review", "Under review"
    VOTING = "voting", "Being voted on"
    TO_REVISE = "to_revise", "To be revised"
    LAPSED = "lapsed", "Keys lapsed"
    REJECTED = "rejected", "Rejected"
    SUPERSEDED = "superseded", "Superseded"
    APPROVED = "approved", "Approved"
    REPLACED = "replaced", "Approved, since updated"


WHY_NOT = {
    Standing.DRAFT: ("has not been proposed to the council", "The operator proposes it first."),
    Standing.REVIEW: ("is before the council, with no vote open", "The operator opens the vote."),
    Standing.VOTING: ("is being voted on", "Wait until that vote is closed."),
    Standing.TO_REVISE: ("has a discrepancy that was upheld", "The operator drafts a corrected version."),
    Standing.LAPSED: (
        "has a mix of keys that was not approved by 31 October (SAP 64(2))",
        "The operator drafts a new version, to which the existing keys apply.",
    ),
    Standing.REJECTED: ("did not reach the qualified majority", "The operator drafts another proposal."),
    Standing.SUPERSEDED: ("is superseded", "Go to the newest version."),
    Standing.APPROVED: ("is approved and frozen", "A change needs an extraordinary update (SAP 66)."),
    Standing.REPLACED: ("is approved and has since been updated", "Go to the newest version."),
}


class BindingMix(NamedTuple):
    mix: dict[str, Decimal]
    reason: str


def approved_reports() -> QuerySet[Report]:
    """Newest first."""
    return Report.objects.filter(approval__isnull=False).select_related("document", "approval")


def before_the_council() -> QuerySet[Report]:
    """All but the operator's drafts."""
    return Report.objects.exclude(submission=None, approval=None)


def in_force(year: int) -> Report | None:
    return approved_reports().filter(year=year).first()


def newest_reports() -> list[Report]:
    versions = Report.objects.order_by("year_id", "version").values_list("year", "pk")
    return list(Report.objects.filter(pk__in=dict(versions).values()).select_related("document").order_by("year_id"))


def procedure_of(report: Report) -> QuerySet[Report]:
    """The versions that lead to one approval."""
    return Report.objects.filter(year=report.year_id, amends=report.amends_id)


def open_ballot(report: Report) -> Ballot | None:
    return report.ballots.filter(outcome=None).first()


def unanswered(report: Report) -> QuerySet[Discrepancy]:
    return Discrepancy.objects.filter(report__in=procedure_of(report), answer=None)


def binding_mix(year: int, today: date) -> BindingMix | None:
    """After 31 October: the structure approved by then, or else the existing keys (SAP 64(2))."""
    deadline = structure_deadline(year)
    if today <= deadline:
        return None
    in_time = {"outcome__passed": True, "outcome__at__lt": midnight(deadline + ONE_DAY)}
    if ballot := Ballot.objects.filter(report__year=year, **in_time).last():
        return BindingMix(
            ballot.report.basis.latest.mix, f"The council approved it with version {ballot.report.version}."
        )
    if earlier := approved_reports().filter(year__lt=year).first():
        reason = f"No fee structure was approved by 31 October, so the keys of {earlier.year_id} apply (SAP 64(2))."
        return BindingMix(earlier.basis.latest.mix, reason)
    return None


def _is_superseded(report: Report) -> bool:
    """A proposal stands until the next one is proposed; a draft, until the next is drafted."""
    current = in_force(report.year_id)
    if (current.pk if current else None) != report.amends_id:
        return True
    later = Report.objects.filter(year=report.year_id, version__gt=report.version)
    return (later.filter(submission__isnull=False) if hasattr(report, "submission") else later).exists()


def _has_lapsed(report: Report, today: date) -> bool:
    binding = binding_mix(report.year_id, today) if report.kind == Report.Kind.YEARLY else None
    return binding is not None and report.basis.with_mix(binding.mix) != report.basis


def standing(report: Report, today: date) -> Standing:
    report = Report.objects.select_related("submission", "approval").get(pk=report.pk)
    if hasattr(report, "approval"):
        return Standing.APPROVED if in_force(report.year_id) == report else Standing.REPLACED
    if _is_superseded(report):
        return Standing.SUPERSEDED
    if _has_lapsed(report, today):
        return Standing.LAPSED
    if not hasattr(report, "submission"):
        return Standing.DRAFT
    if Answer.objects.filter(discrepancy__report=report, upheld=True).exists():
        return Standing.TO_REVISE
    if report.ballots.filter(subject=Ballot.Subject.REPORT, round=Ballot.Round.MAJORITY, outcome__passed=False):
        return Standing.REJECTED
    return Standing.VOTING if open_ballot(report) else Standing.REVIEW


def require(report: Report, today: date, *allowed: Standing) -> None:
    if (found := standing(report, today)) not in allowed:
        cause, remedy = WHY_NOT[found]
        raise Refusal(f"{report} {cause}.", remedy)


def members_of(report: Report) -> dict[str, str]:
    """The TSOs that decide, with their countries: those that this version charges, or the report that it amends."""
    charged = report.fees.keys() | (report.amends.fees.keys() if report.amends else set())
    return {tso: report.document.content["tsos"][tso]["country"] for tso in sorted(charged)}


def require_member(report: Report, tso: str | None) -> str:
    if not tso:
        raise Refusal("Only a TSO's member of the council can do this.", "The operator advises and has no vote.")
    if tso not in members_of(report):
        raise Refusal(f"{tso} is not a member of the council for {report.year_id}.", "Only TSOs that pay a fee are.")
    return tso
