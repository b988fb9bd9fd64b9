"""Who decided what, and the approval that freezes it with the report."""

from datetime import date, datetime
from typing import Any

from fees.kinds import APPROVED
from fees.models import Approval, Ballot, Discrepancy, Report
from fees.models.results import Act
from fees.rules.figures import as_percent
from fees.rules.voting import STATES_TO_BLOCK, majority
from fees.services.standing import Standing, procedure_of, require
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue
from sap.documents.wording import figure


def _act(act: Act) -> dict[str, Any]:
    return {"day": act.day.isoformat(), "by": act.actor}


def discrepancy_record(discrepancy: Discrepancy) -> dict[str, Any]:
    answer = getattr(discrepancy, "answer", None)
    return _act(discrepancy) | {
        "number": discrepancy.pk,
        "version": discrepancy.report.version,
        "tso": discrepancy.tso_id,
        "place": discrepancy.place,
        "figure": discrepancy.figure,
        "value": discrepancy.value,
        "text": discrepancy.text,
        "answer_by": discrepancy.answer_by.isoformat(),
        "answer": answer and _act(answer) | {"upheld": answer.upheld, "text": answer.text},
    }


def _tally(ballot: Ballot) -> str:
    count = f"{len(ballot.in_favour)} of {len(ballot.seats)} TSOs in favour"
    if ballot.round != Ballot.Round.MAJORITY:
        return f"{count}; all are needed."
    found = majority(ballot.seats, ballot.in_favour)
    text = (
        f"{count}: {figure(found.states_for, 2)} of {figure(found.states)} states ({as_percent(found.states_part, 2)}, "
        f"55% needed) with {as_percent(found.population_part, 2)} of the population (65% needed)."
    )
    if found.meets_thresholds or not found.states_for:
        return text
    withholding = f"{figure(found.states_withholding, 2)} states are not in favour, and {STATES_TO_BLOCK} can block"
    return f"{text} {withholding}{', so the majority is deemed reached' if found.reached else ''}."


def ballot_record(ballot: Ballot) -> dict[str, Any]:
    votes = {v.tso_id: _act(v) | {"choice": v.choice, "comment": v.comment} for v in ballot.votes.all()}
    outcome = getattr(ballot, "outcome", None)
    return _act(ballot) | {
        "number": ballot.pk,
        "title": str(ballot),
        "version": ballot.report.version,
        "weighted": ballot.round == Ballot.Round.MAJORITY,
        "last_day": ballot.last_day.isoformat(),
        "advice": ballot.advice,
        "seats": [{**seat._asdict(), "power": str(seat.power), "vote": votes.get(seat.tso)} for seat in ballot.seats],
        "tally": _tally(ballot),
        "outcome": outcome and _act(outcome) | {"passed": outcome.passed},
    }


def record_of(report: Report) -> dict[str, Any]:
    """Of all the versions that lead to the same approval."""
    versions = procedure_of(report).filter(submission__isnull=False).order_by("version")
    discrepancies = Discrepancy.objects.filter(report__in=versions).select_related("report", "by", "answer__by")
    return {
        "proposals": [
            _act(v.submission) | {"version": v.version, "document": v.document_id, "note": v.justification}
            for v in versions
        ],
        "discrepancies": [discrepancy_record(discrepancy) for discrepancy in discrepancies],
        "ballots": [
            ballot_record(ballot) for ballot in Ballot.objects.filter(report__in=versions).prefetch_related("votes__by")
        ],
    }


def approve(report: Report, *, now: datetime, user: Any = None, minutes: str = "") -> Approval:
    """Issues the final report, which holds the record."""
    content = report.document.content | {"record": record_of(report), "minutes": minutes}
    key = f"{report.document.key} approved"
    (document,) = issue(
        [Draft(key, APPROVED.name, None, report.document.period, market_day(now), content)], notify=False
    )
    return Approval.objects.create(report=report, minutes=minutes, document=document, at=now, by=user)


@writing()
def record_earlier_approval(report: Report, *, at: datetime, today: date, minutes: str) -> Approval:
    """For a year that the council decided before it used this system."""
    require(report, market_day(at), Standing.DRAFT)
    if procedure_of(report).filter(submission__isnull=False):
        raise Refusal(f"A version for {report.year_id} is before the council.", "Let the council vote on it.")
    if not minutes.strip():
        raise Refusal("An approval needs the council's minutes.", "Name the meeting and the item.")
    if market_day(at) > today:
        raise Refusal(f"{market_day(at)} is in the future.", "Give the day of the council's decision.")
    return approve(report, now=at, minutes=minutes.strip())
