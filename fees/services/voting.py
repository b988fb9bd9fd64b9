"""The council's ballots (SAP 6(7))."""

from datetime import date, datetime
from fractions import Fraction
from typing import Any

from fees.models import Ballot, Outcome, Population, Report, Vote, VotingShare
from fees.rules import voting
from fees.rules.schedule import CHECK_DAYS, structure_deadline
from fees.services.notices import tell
from fees.services.record import approve
from fees.services.standing import (
    Standing,
    members_of,
    open_ballot,
    procedure_of,
    require,
    require_member,
    standing,
    unanswered,
)
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing
from sap.documents.wording import long_day
from sap.registry.services import working_days


def round_due(report: Report, subject: str) -> Ballot.Round:
    """Rounds count across versions, since the second one is on an alternative proposal."""
    closed = Outcome.objects.filter(ballot__report__in=procedure_of(report), ballot__subject=subject)
    last = closed.order_by("pk").last()
    return Ballot.Round(voting.next_round(last.ballot.round if last and not last.passed else None))


def _seats(report: Report, round_: int) -> list[voting.Seat]:
    countries = members_of(report)
    if round_ != Ballot.Round.MAJORITY:
        return [voting.Seat(tso, country) for tso, country in countries.items()]
    populations = {row.country: row.population if row.member_state else None for row in Population.objects.all()}
    powers = {tso: Fraction(share) for tso, share in VotingShare.objects.values_list("tso", "share")}
    return voting.weighted_seats(countries, populations, powers)


def _require_answers(report: Report) -> None:
    if waiting := unanswered(report).first():
        raise Refusal(
            f"{waiting}, from {waiting.tso_id}, has no answer yet (SAP 65(3)).", "The operator answers first."
        )


@writing()
def open_vote(
    report: Report,
    *,
    now: datetime,
    user: Any,
    subject: str = Ballot.Subject.REPORT,
    last_day: date | None = None,
    advice: str = "",
) -> Ballot:
    today = market_day(now)
    require(report, today, Standing.REVIEW)
    _require_answers(report)
    if subject == Ballot.Subject.STRUCTURE and (report.amends_id or today > structure_deadline(report.year_id)):
        cause = "The fee structure is approved on its own only for a yearly report, by 31 October (SAP 64(2))."
        raise Refusal(cause, "Open the vote on the report.")
    earliest = max(today, report.submission.check_until)
    if last_day and last_day < earliest:
        raise Refusal(f"The members have until {earliest} to check this version.", "End the vote on that day or later.")
    round_ = round_due(report, subject)
    ballot = Ballot.objects.create(
        report=report,
        subject=subject,
        round=round_,
        last_day=last_day or working_days().after(today, CHECK_DAYS),
        electorate=[[s.tso, s.country, str(s.power), s.population] for s in _seats(report, round_)],
        advice=advice.strip(),
        at=now,
        by=user,
    )
    text = f"{ballot}: the vote on {report} is open until {long_day(ballot.last_day)}."
    tell(members_of(report), f"{report}: please vote", text, f"ballot {ballot.pk}")
    return ballot


def _require_open(ballot: Ballot, today: date) -> None:
    if Outcome.objects.filter(ballot=ballot).exists():
        raise Refusal(f"The vote is closed: {ballot}.", "See the report for its result.")
    require(ballot.report, today, Standing.VOTING)


@writing()
def cast(ballot: Ballot, choice: str, *, tso: str | None, now: datetime, user: Any, comment: str = "") -> Vote:
    """A TSO's one vote. The last one closes the ballot."""
    member = require_member(ballot.report, tso)
    _require_open(ballot, market_day(now))
    if market_day(now) > ballot.last_day:
        raise Refusal(f"The vote ended on {ballot.last_day}.", "The operator closes it.")
    if choice not in Vote.Choice.values:
        raise Refusal(f"'{choice}' is not a vote.", f"Use one of: {', '.join(Vote.Choice.values)}.")
    if earlier := ballot.votes.filter(tso=member).first():
        raise Refusal(f"{member} has voted: {earlier.choice}, by {earlier.actor}.", "A vote cannot be changed.")
    vote = Vote.objects.create(ballot=ballot, tso_id=member, choice=choice, comment=comment.strip(), at=now, by=user)
    close_if_complete(ballot.report, now)
    return vote


def close_if_complete(report: Report, now: datetime) -> None:
    ballot = open_ballot(report)
    if ballot is None or len(ballot.choices) < len(ballot.seats) or unanswered(report):
        return
    if standing(report, market_day(now)) == Standing.VOTING:
        _decide(ballot, now, None)


@writing()
def close_vote(ballot: Ballot, *, now: datetime, user: Any) -> Outcome:
    """After its last day, or as soon as the missing votes cannot change the result."""
    today, report = market_day(now), ballot.report
    _require_open(ballot, today)
    ballot.refresh_from_db()  # its votes may have been read before the books were held
    _require_answers(report)
    if today <= ballot.last_day and not voting.is_certain(ballot.round, ballot.seats, ballot.in_favour, ballot.choices):
        missing = ", ".join(seat.tso for seat in ballot.seats if seat.tso not in ballot.choices)
        raise Refusal(
            f"{missing} can still change the result.", f"Wait for their votes, or until after {ballot.last_day}."
        )
    if voting.passes(ballot.round, ballot.seats, ballot.in_favour) and today <= report.submission.check_until:
        cause = f"The members who have not voted have until {report.submission.check_until} to check this version."
        raise Refusal(cause, "Wait for their votes, or until after that day.")
    return _decide(ballot, now, user)


def _decide(ballot: Ballot, now: datetime, user: Any) -> Outcome:
    passed = voting.passes(ballot.round, ballot.seats, ballot.in_favour)
    outcome = Outcome.objects.create(ballot=ballot, passed=passed, at=now, by=user)
    if passed and ballot.subject == Ballot.Subject.REPORT:
        approve(ballot.report, now=now, user=user)
    return outcome
