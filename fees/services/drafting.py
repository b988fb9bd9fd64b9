"""Drafting a version of a year's report: the yearly one, an update or a reconciliation."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from fees.kinds import PROPOSAL
from fees.models import Report
from fees.rules.basis import Basis, number_text
from fees.rules.calculation import calculate
from fees.rules.changes import updated
from fees.services.budget import budget_from, fee_year, realised
from fees.services.standing import Standing, binding_mix, in_force, standing
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue
from sap.registry.models import Tso


@dataclass(frozen=True)
class Proposal:
    kind: str
    effective: date
    basis: Basis
    structure: str  # why its mix of keys is what it is
    set_aside: dict[str, str] = field(default_factory=dict)  # the mixes in fee_tasks that SAP 64(2) overrode


def yearly_proposal(year: int, today: date) -> Proposal:
    start = date(year, 1, 1)
    budget, binding = budget_from(start), binding_mix(year, today)
    if binding is None:
        return Proposal(Report.Kind.YEARLY, start, budget, "The council decides on the mix of keys with this report.")
    overridden = {
        task: number_text(mix) for task, mix in budget.latest.mix.items() if binding.mix.get(task, mix) != mix
    }
    return Proposal(Report.Kind.YEARLY, start, budget.with_mix(binding.mix), binding.reason, overridden)


def update_proposal(current: Report, effective: date) -> Proposal:
    if effective.year != current.year_id:
        raise Refusal(f"{effective} is not in {current.year_id}.", "Give a date in the year of application.")
    if effective < current.basis.latest.start:
        cause = f"The keys in force apply from {current.basis.latest.start}, which is after {effective}."
        raise Refusal(cause, "Give that date or a later one.")
    budget = budget_from(effective)
    # A mix that the council did not approve must not slip in with an update that is about something else.
    lapsed = current.document.content["set_aside"]
    still = {task: lapsed[task] for task, mix in budget.latest.mix.items() if lapsed.get(task) == number_text(mix)}
    budget = budget.with_mix({task: mix for task, mix in current.basis.latest.mix.items() if task in still})
    kept = all(current.basis.latest.mix.get(task) == mix for task, mix in budget.latest.mix.items())
    structure = f"The mix of keys is that of version {current.version}." if kept else "This update adapts the mix."
    return Proposal(Report.Kind.UPDATE, effective, updated(current.basis, budget), structure, still)


@writing()
def draft(
    year: int, *, now: datetime, user: Any = None, effective: date | None = None, justification: str = ""
) -> Report:
    """The yearly report or, once that is approved, an update (SAP 66). The same inputs give no new version."""
    current = in_force(fee_year(year).year)
    if current is None:
        if effective and effective != date(year, 1, 1):
            raise Refusal(f"{year} has no approved report to update.", "Leave the date out for the yearly report.")
        return _store(yearly_proposal(year, market_day(now)), None, justification, now, user)
    proposal = update_proposal(current, effective or current.basis.latest.start)
    if proposal.basis == current.basis and not effective:
        return current
    if proposal.basis == current.basis:
        raise Refusal(f"Nothing has changed since {current} was approved.", "Change the budget or the borders first.")
    if not effective or not justification.strip():
        cause = f"{current} is approved, so a change is an extraordinary update (SAP 66)."
        raise Refusal(cause, "Give the date from which it applies, and a justification.")
    return _store(proposal, current, justification, now, user)


@writing()
def reconcile(year: int, *, now: datetime, user: Any = None, justification: str = "") -> Report:
    """The year's fees on its realised costs (SAP 61(1))."""
    current = in_force(fee_year(year).year)
    if current is None:
        raise Refusal(f"{year} has no approved report to reconcile.", "Have the yearly report approved first.")
    basis = realised(current.basis)
    if basis == current.basis:
        return current
    structure = f"The mix of keys is that of version {current.version}."
    set_aside = current.document.content["set_aside"]
    proposal = Proposal(Report.Kind.RECONCILIATION, market_day(now), basis, structure, set_aside)
    return _store(proposal, current, justification, now, user)


def _baseline(report: Report | None, *, approved: bool = True) -> dict[str, Any] | None:
    if report is None:
        return None
    label = report.label + ("" if approved else " (not approved)")
    return {"label": label, "basis": report.document.content["basis"]}


def _content(proposal: Proposal, amends: Report | None, justification: str) -> dict[str, Any]:
    basis, calculation = proposal.basis, calculate(proposal.basis)
    approved = in_force(basis.year - 1)
    last_year = approved or Report.objects.filter(year=basis.year - 1).first()
    named = set(calculation.fees).union(*(report.fees for report in (last_year, amends) if report))
    return {
        "kind": str(proposal.kind),
        "effective": proposal.effective.isoformat(),
        "justification": justification.strip(),
        "structure": proposal.structure,
        "set_aside": proposal.set_aside,
        "basis": basis.to_json(),
        "fees": {
            tso: {t.name: t.fees[tso] for t in calculation.sap_tasks if tso in t.fees} for tso in calculation.fees
        },
        "tsos": {tso.code: {"name": tso.name, "country": tso.country} for tso in Tso.objects.filter(code__in=named)},
        "last_year": _baseline(last_year, approved=approved is not None),
        "amends": _baseline(amends),
    }


def _repeats(report: Report, basis: Basis, content: dict[str, Any]) -> bool:
    stored = report.document.content
    same_text = content["justification"] in ("", stored["justification"])
    same_date = content["effective"] == stored["effective"] or content["kind"] == Report.Kind.RECONCILIATION
    same_rest = all(content[name] == stored[name] for name in ("kind", "tsos", "last_year"))
    return report.basis == basis and same_text and same_date and same_rest


def _store(proposal: Proposal, amends: Report | None, justification: str, now: datetime, user: Any) -> Report:
    year, today, content = proposal.basis.year, market_day(now), _content(proposal, amends, justification)
    newest = Report.objects.filter(year=year).first()
    if newest and _repeats(newest, proposal.basis, content) and standing(newest, today) != Standing.SUPERSEDED:
        return newest
    version = newest.version + 1 if newest else 1
    key, content = f"fee report {year} version {version}", content | {"version": version}
    (document,) = issue([Draft(key, PROPOSAL.name, None, date(year, 1, 1), today, content)], notify=False)
    return Report.objects.create(
        year_id=year,
        version=version,
        kind=proposal.kind,
        effective=proposal.effective,
        justification=content["justification"],
        amends=amends,
        document=document,
        at=now,
        by=user,
    )
