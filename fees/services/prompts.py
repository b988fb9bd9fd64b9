"""What the operator should do next: recalculations (SAP 66(5)), deadlines and reconciliations."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from fees.models import FeeYear, Report
from fees.rules.changes import Difference, differences, period_differences
from fees.rules.schedule import structure_deadline
from fees.services.drafting import update_proposal, yearly_proposal
from fees.services.standing import Standing, before_the_council, in_force, newest_reports, standing
from sap.documents.wording import long_day
from sap.registry.models import BorderShare


class Prompt(NamedTuple):
    year: int
    text: str
    differences: Sequence[Difference] = ()
    effective: date | None = None  # for an update that would answer it


def _recalculation(newest: Report, current: Report, today: date) -> Prompt | None:
    """Looks at the day from which the newest keys apply, then at each later day on which a sharing key starts."""
    start, year = newest.basis.latest.start, newest.year_id
    later = BorderShare.objects.filter(valid_from__gt=start, valid_from__year=year).values_list("valid_from", flat=True)
    for day in (start, *sorted(set(later))):
        basis = update_proposal(current, day).basis
        if day == start and not newest.basis.realised and (found := differences(newest.basis, basis)):
            text = f"The inputs of {year} have changed since version {newest.version}: recalculate the fees."
            return Prompt(year, text, found, min(max(today, start), date(year, 12, 31)))
        if day > start and basis.latest.start == day:
            text = f"Borders or TSOs change on {long_day(day)}: recalculate the fees of {year} (SAP 66(5))."
            return Prompt(year, text, period_differences(newest.basis.latest, basis.latest), day)
    return None


def _for_report(newest: Report, today: date) -> Iterator[Prompt]:
    year, current = newest.year_id, in_force(newest.year_id)
    if current is None:
        proposal = yearly_proposal(year, today)
        if found := differences(newest.basis, proposal.basis):
            lapsed = standing(newest, today) == Standing.LAPSED
            why = proposal.structure if lapsed else f"The inputs of {year} have changed since version {newest.version}."
            yield Prompt(year, f"{why} Draft a new version.", found)
        return
    if standing(newest, today) in (Standing.SUPERSEDED, Standing.REJECTED):
        newest = current
    if prompt := _recalculation(newest, current, today):
        yield prompt
    if today.year > year and not newest.basis.realised and not newest.year.invoiced_elsewhere:
        yield Prompt(year, f"{year} is over: reconcile its realised costs with the budget (SAP 61(1)).")


def prompts_for(year: int, today: date) -> list[Prompt]:
    return [prompt for prompt in prompts(today) if prompt.year == year]


def prompts(today: date) -> list[Prompt]:
    found = [prompt for report in newest_reports() for prompt in _for_report(report, today)]
    coming = today.year + 1
    in_use = FeeYear.objects.filter(year__in=[today.year, coming]).exists()
    proposed = before_the_council().filter(year=coming).exists()
    if in_use and not proposed:
        deadline = structure_deadline(coming)
        due = f"{'is' if today <= deadline else 'was'} due by {long_day(deadline)}"
        found.append(Prompt(coming, f"The proposal for {coming} {due} (SAP 65(1))."))
    return found
