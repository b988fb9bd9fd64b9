"""An invented council that approves one year after three rounds, and is reviewing the next."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from fees.demo.budget import TASKS, set_mix, set_rent
from fees.models import Ballot, Discrepancy, Report
from fees.rules.figures import Place, figures_at
from fees.services import drafting, review, voting
from sap.core.market_time import midnight
from sap.web.logins import create_login
from sap.web.models import Membership


def morning(day: date, later: int = 0) -> datetime:
    return midnight(day + timedelta(later)) + timedelta(hours=10)


@dataclass
class Council:
    operator: Any

    def member(self, tso: str) -> Any:
        """The logins made here have no password."""
        seated = Membership.objects.filter(role="council", tso=tso).first()
        return seated.user if seated else create_login(f"council-{tso.lower()}", "council", tso=tso)

    def propose(self, year: int, now: datetime, note: str = "") -> Report:
        report = drafting.draft(year, now=now, user=self.operator, justification=note)
        review.propose(report, now=now, user=self.operator)
        return report

    def notify(self, report: Report, tso: str, place: Place, text: str, now: datetime) -> Discrepancy:
        figure = next(iter(figures_at(report.calculation, place)))
        return review.notify_discrepancy(report, place, figure, text, tso=tso, now=now, user=self.member(tso))

    def vote(
        self, report: Report, now: datetime, *, against: Collection[str] = (), absent: str = "", **options: Any
    ) -> None:
        ballot = voting.open_vote(report, now=now, user=self.operator, **options)
        for tso in (seat.tso for seat in ballot.seats if seat.tso != absent):
            choice, comment = ("against", "More should go by the border key.") if tso in against else ("for", "")
            voting.cast(ballot, choice, tso=tso, now=now + timedelta(hours=4), user=self.member(tso), comment=comment)

    def query_the_rent(self, report: Report, day: date, amount: int) -> None:
        text = "This includes the second floor, which was given up in June."
        discrepancy = self.notify(report, "ELIA", Place(item="Rent"), text, morning(day))
        reply = "That is so. The next version has the rent of the present lease."
        review.answer(discrepancy, upheld=True, text=reply, now=morning(day, 1), user=self.operator)
        set_rent(report.year_id, amount, self.operator)

    def approve(self, year: int) -> None:
        start = date(year - 1, 9, 8)
        self.query_the_rent(self.propose(year, morning(start)), start + timedelta(7), 171_600)
        second = self.propose(year, morning(start, 14), "The rent is corrected.")
        self.vote(second, morning(start, 28), against={"TRANSNETBW", "MAVIR"})
        set_mix(year, 45, self.operator)
        third = self.propose(year, morning(start, 29), "An alternative: 45% of settlement goes by the border key.")
        self.vote(third, morning(start, 43), against={"TRANSNETBW"})
        self.vote(third, morning(start, 49), against={"TRANSNETBW"}, advice="The figures follow the methodology.")

    def review(self, year: int, today: date, last_to_vote: str) -> Report:
        """An answer by finance and one more vote will approve it."""
        start = min(today - timedelta(30), date(year - 1, 10, 5))
        first = self.propose(year, morning(start))
        self.vote(first, morning(start, 14), subject=Ballot.Subject.STRUCTURE)
        self.query_the_rent(first, start + timedelta(15), 178_200)
        second = self.propose(year, morning(today, -4), "The rent is corrected.")
        self.vote(second, morning(today, -3), absent=last_to_vote)
        text = "We did not pay for quarterly auctions before. Which of our borders uses them?"
        self.notify(second, "CEPS", Place("CEPS", TASKS[2]), text, morning(today, -1))
        return second
