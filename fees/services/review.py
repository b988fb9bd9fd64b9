"""The council's check: the proposal, discrepancies and the operator's answers (SAP 65, 66)."""

from datetime import datetime
from typing import Any

from fees.models import Answer, Discrepancy, Report, Submission
from fees.rules.figures import Place, figures_at
from fees.rules.schedule import CHECK_DAYS
from fees.services import voting
from fees.services.notices import tell
from fees.services.standing import Standing, members_of, procedure_of, require, require_member
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing
from sap.documents.wording import long_day
from sap.registry.services import working_days

OPEN_TO_DISCREPANCIES = (Standing.REVIEW, Standing.VOTING, Standing.TO_REVISE)


def _said(text: str, what: str) -> str:
    if not text.strip():
        raise Refusal(f"{what} is empty.", "Write it out: it becomes part of the record.")
    return text.strip()


@writing()
def propose(report: Report, *, now: datetime, user: Any) -> Submission:
    """Shows the version to the council. It supersedes the one before, with any vote that is open on it."""
    today = market_day(now)
    require(report, today, Standing.DRAFT)
    until = working_days().after(today, CHECK_DAYS)
    text = f"{report} is proposed to the council. Please check it by {long_day(until)}.\n\n{report.justification}"
    tell(members_of(report), f"{report}: please check", text.strip(), f"proposal {report.document_id}")
    return Submission.objects.create(report=report, check_until=until, at=now, by=user)


@writing()
def notify_discrepancy(
    report: Report, place: Place, figure: str, text: str, *, tso: str | None, now: datetime, user: Any
) -> Discrepancy:
    today = market_day(now)
    require(report, today, *OPEN_TO_DISCREPANCIES)
    member = require_member(report, tso)
    value = figures_at(report.calculation, place).get(figure)
    if value is None:
        raise Refusal(f"{report} has no figure '{figure}' there.", "Open the figure, and choose it from the list.")
    return Discrepancy.objects.create(
        report=report,
        tso_id=member,
        place=place._asdict(),
        figure=figure,
        value=value,
        text=_said(text, "The description"),
        answer_by=working_days().after(today, CHECK_DAYS),
        at=now,
        by=user,
    )


@writing()
def answer(discrepancy: Discrepancy, *, upheld: bool, text: str, now: datetime, user: Any) -> Answer:
    """An upheld discrepancy ends that version: the operator has to revise it."""
    if Answer.objects.filter(discrepancy=discrepancy).exists():
        raise Refusal(f"{discrepancy} has been answered.", "A member can notify another one.")
    given = Answer.objects.create(
        discrepancy=discrepancy, upheld=upheld, text=_said(text, "The answer"), at=now, by=user
    )
    verdict = f"{discrepancy} is {'upheld' if upheld else 'not upheld'}"
    tell([discrepancy.tso_id], verdict, f"{verdict} ({discrepancy.figure}): {given.text}", f"answer {given.pk}")
    for report in procedure_of(discrepancy.report):
        voting.close_if_complete(report, now)
    return given
