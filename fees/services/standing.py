"""Where each report stands, read from the council's record."""

from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet, Subquery, TextChoices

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
            ballot.report.basis.latest.mix,
            f"The council approved the mix of keys with version {ballot.report.version}.",
        )
    if earlier := approved_reports().filter(year__lt=year).first():
        reason = f"No fee structure was approved by 31 October, so the keys of {earlier.year_id} apply (SAP 64(2))."
        return BindingMix(earlier.basis.latest.mix, reason)
    return None


def with_record(reports: QuerySet[Report]) -> QuerySet[Report]:
    """Reads in one query what `read_standing` needs."""
    of_year = Report.objects.filter(year=OuterRef("year"))
    later = of_year.filter(version__gt=OuterRef("version"))
    ballots = Ballot.objects.filter(report=OuterRef("pk"))
    last_round = ballots.filter(subject=Ballot.Subject.REPORT, round=Ballot.Round.MAJORITY)
    return reports.select_related("document", "submission", "approval").annotate(
        in_force_id=Subquery(of_year.filter(approval__isnull=False).values("pk")[:1]),
        has_later_draft=Exists(later),
        has_later_proposal=Exists(later.filter(submission__isnull=False)),
        was_faulted=Exists(Answer.objects.filter(discrepancy__report=OuterRef("pk"), upheld=True)),
        was_rejected=Exists(last_round.filter(outcome__passed=False)),
        has_open_ballot=Exists(ballots.filter(outcome=None)),
    )


def _has_lapsed(report: Report, today: date) -> bool:
    binding = binding_mix(report.year_id, today) if report.kind == Report.Kind.YEARLY else None
    return binding is not None and report.basis.with_mix(binding.mix) != report.basis


def read_standing(report: Any, today: date) -> Standing:
    """Of a row of `with_record`. A proposal stands until the next is proposed; a draft, until the next is drafted."""
    if hasattr(report, "approval"):
        return Standing.APPROVED if report.in_force_id == report.pk else Standing.REPLACED
    proposed = hasattr(report, "submission")
    if report.in_force_id != report.amends_id or (report.has_later_proposal if proposed else report.has_later_draft):
        return Standing.SUPERSEDED
    if _has_lapsed(report, today):
        return Standing.LAPSED
    if not proposed:
        return Standing.DRAFT
    if report.was_faulted:
        return Standing.TO_REVISE
    if report.was_rejected:
        return Standing.REJECTED
    return Standing.VOTING if report.has_open_ballot else Standing.REVIEW


def standing(report: Report, today: date) -> Standing:
    """As the database has it now."""
    return read_standing(with_record(Report.objects.all()).get(pk=report.pk), today)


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
