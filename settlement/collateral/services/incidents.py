"""Collateral incidents: finding them, giving notice, and seeing them mended (HAR 25)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import Max, Sum

from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, month_label, month_of
from sap.core.money import Cents
from sap.core.working_days import WorkingDays
from sap.database.locking import writing
from sap.documents.wording import long_day
from sap.ledger.models import Account, Entry, Posting
from sap.registry.models import Operator, Participant, party_key
from sap.registry.services import working_days
from settlement.collateral import rules
from settlement.collateral.models import Call, Collateral, CollateralIncident
from settlement.collateral.services.deposits import DEPOSIT_REFERENCE, EXPIRY, held_guarantees
from settlement.collateral.services.exposure import exposures
from settlement.payments.services.advance import coming_billing_month
from settlement.payments.services.letters import Letter, send_letters
from settlement.payments.services.receipts import COLLECTION

Kind = CollateralIncident.Kind
CALL = "call"  # begins the key of such an entry
Finding = tuple[CollateralIncident, str, Sequence[tuple[str, Cents]]]  # with its cause and its calculation
ARTICLES = {Kind.COVER: "25(1)(a)", Kind.RENEWAL: "25(1)(b)", Kind.BANK: "21(1)(i)", Kind.RESTORATION: "25(1)(c), 26"}


def watch_collateral(day: date, calendar: WorkingDays, *, mail: bool) -> None:
    """Cover is tested on a month's first working day, and again before its invoices are drawn up."""
    if not calendar.is_working(day):
        return
    review_incidents(day, calendar)
    findings = list(_not_renewed(day, calendar))
    if day in (calendar.after(month_of(day) - ONE_DAY, 1), calendar.invoice_day(day)):
        findings += _short_of_cover(day, calendar, {incident.participant_id for incident, _, _ in findings})
    # A market may hold auctions alone; without an operator it has no invoices to secure, and nobody to give notice.
    if findings and Operator.objects.exists():
        _give_notice(findings, mail=mail)


@writing()
def notify_shortfalls(day: date) -> int:
    """Tests everyone's cover now, and says how many were given notice."""
    calendar = working_days()
    review_incidents(day, calendar)
    findings = list(_short_of_cover(day, calendar, set()))
    _give_notice(findings, mail=True)
    return len(findings)


def _opened(participant: str, kind: str, subject: str, day: date, deadline: date, short: Cents) -> CollateralIncident:
    return CollateralIncident(
        participant_id=participant,
        kind=kind,
        subject=subject,
        opened=day,
        deadline=deadline,
        shortfall=short,
        remaining=short,
    )


def _against_exposure(incident: CollateralIncident, month: date, exposure: rules.Exposure, cause: str) -> Finding:
    incident.billing_month = month
    lines = [
        ("Unpaid invoices", exposure.unpaid),
        (f"Instalments on the invoice of {month:%B %Y}, with VAT", exposure.instalments),
        ("Business account", -exposure.business_account),
        (f"Guarantees valid until {long_day(exposure.valid_until)} or later", -exposure.guarantees),
        ("Shortfall", exposure.shortfall),
    ]
    return incident, cause, lines


def _short_of_cover(day: date, calendar: WorkingDays, notified: set[str]) -> Iterator[Finding]:
    month, deadline = coming_billing_month(day, calendar), calendar.after(day, rules.MENDING_WORKING_DAYS)
    running = CollateralIncident.objects.filter(closed=None, billing_month=month)
    notified = notified | set(running.values_list("participant_id", flat=True))
    for code, exposure in exposures(month, calendar).items():
        if exposure.shortfall and code not in notified:
            incident = _opened(code, Kind.COVER, month_label(month), day, deadline, exposure.shortfall)
            cause = "In amount or validity, your collateral does not secure your next payment."
            yield _against_exposure(incident, month, exposure, cause)


def _not_renewed(day: date, calendar: WorkingDays) -> Iterator[Finding]:
    """Those whose last day for renewal was the working day before this one."""
    first, last = (calendar.after(day, rules.RENEWAL_WORKING_DAYS + shift) for shift in (-2, -1))
    expiring = defaultdict(list)
    for row in held_guarantees().filter(valid_until__gt=first, valid_until__lte=last):
        if row.undrawn:
            expiring[row.participant_id].append(row)
    for rows in expiring.values():
        ends = (f"Your guarantee {row} expires on {long_day(row.guarantee.valid_until)}." for row in rows)
        cause = f"{' '.join(ends)} We have had no renewal or replacement."
        yield from _missed(rows[0], Kind.RENEWAL, cause, day, calendar, rules.MENDING_WORKING_DAYS)


def _missed(row: Collateral, kind: str, cause: str, day: date, calendar: WorkingDays, days: int) -> Iterator[Finding]:
    """A guarantee that the next payment does not need may end without an incident."""
    month, code = coming_billing_month(day, calendar), row.participant_id
    if row.undrawn and (exposure := exposures(month, calendar, [code])[code]).shortfall:
        incident = _opened(code, kind, row.code, day, calendar.after(day, days), exposure.shortfall)
        yield _against_exposure(incident, month, exposure, cause)


def demand_substitute(row: Collateral, day: date) -> None:
    cause = f"Your guarantee {row} no longer counts. {row.faults}"
    _give_notice(list(_missed(row, Kind.BANK, cause, day, working_days(), rules.SUBSTITUTE_WORKING_DAYS)), mail=True)


def demand_restoration(calls: Sequence[Call], calendar: WorkingDays, *, mail: bool) -> None:
    """What an earlier call still lacks is carried over, so that one deposit cannot restore both."""
    code, day, number = calls[0].participant_id, calls[0].date, calls[0].item_id
    lines = [
        (
            f"Called from {'your business account' if c.collateral == Call.CASH else f'guarantee {c.collateral}'}",
            c.amount,
        )
        for c in calls
    ]
    for earlier in CollateralIncident.objects.filter(participant=code, kind=Kind.RESTORATION, closed=None):
        if missing := _unrestored(earlier):
            lines.append((f"Not yet restored after the call for {earlier.subject}", missing))
        _record(earlier, missing, day, f"Carried over to the call for {number}." if missing else "")
    total = sum(amount for _, amount in lines)
    incident = _opened(code, Kind.RESTORATION, number, day, calendar.after(day, rules.MENDING_WORKING_DAYS), total)
    incident.after_entry = Entry.objects.aggregate(last=Max("number"))["last"]
    cause = f"We have called your collateral for invoice {number}. You must restore what was called."
    _give_notice([(incident, cause, [*lines, ("To restore", total)])], mail=mail)


def _give_notice(findings: Sequence[Finding], *, mail: bool) -> None:
    if not findings:
        return
    for new in (incident for incident, _, _ in findings if incident.billing_month):
        earlier = CollateralIncident.objects.filter(participant=new.participant_id, billing_month__lt=new.billing_month)
        earlier.filter(closed=None).update(closed=new.opened, outcome="Carried over to a later invoice day.")
    incidents = CollateralIncident.objects.bulk_create(incident for incident, _, _ in findings)
    participants = Participant.objects.in_bulk({incident.participant_id for incident in incidents})
    letters = [_notice(finding, participants[finding[0].participant_id]) for finding in findings]
    for incident, notice in zip(incidents, send_letters(letters, mail=mail), strict=True):
        incident.notice = notice
    CollateralIncident.objects.bulk_update(incidents, ["notice"])


def _notice(finding: Finding, participant: Participant) -> Letter:
    incident, cause, lines = finding
    deadline = long_day(incident.deadline)
    paragraphs = [
        cause,
        f"Please deposit cash, or lodge or renew a bank guarantee, by {deadline}. If your collateral is still "
        "insufficient then, we may suspend or terminate your participation agreement.",
    ]
    return Letter(
        f"collateral incident {incident.pk}",
        participant,
        incident.opened,
        "Notice of a call on collateral" if incident.kind == Kind.RESTORATION else "Notice of a collateral incident",
        f"HAR {ARTICLES[Kind(incident.kind)]}",
        paragraphs,
        (f"Please increase your collateral by {deadline}", incident.shortfall),
        DEPOSIT_REFERENCE,
        lines,
    )


def review_incidents(day: date, calendar: WorkingDays, participant: str = "") -> None:
    """Brings what is still missing up to date, and closes the incidents that are mended."""
    running = CollateralIncident.objects.filter(closed=None)
    by_month = defaultdict(list)
    for incident in running.filter(participant=participant) if participant else running:
        if incident.billing_month:
            by_month[incident.billing_month].append(incident)
        else:
            _record(incident, _unrestored(incident), day)
    for month, incidents in by_month.items():
        found = exposures(month, calendar, {incident.participant_id for incident in incidents})
        for incident in incidents:
            _record(incident, found[incident.participant_id].shortfall, day)


def _unrestored(incident: CollateralIncident) -> Cents:
    """New collateral restores, less what was withdrawn. Its use and its expiry do not undo that."""
    party = party_key(Participant.ROLE, incident.participant_id)
    accounts = [Account.BUSINESS_ACCOUNT, Account.GUARANTEES_CONTRA]
    since = Posting.objects.filter(account__in=accounts, party=party, entry_id__gt=incident.after_entry)
    for use in (COLLECTION, CALL, EXPIRY):
        since = since.exclude(entry__key__startswith=f"{use} ")
    return max(0, incident.shortfall + (since.aggregate(total=Sum("amount"))["total"] or 0))


def _record(incident: CollateralIncident, missing: Cents, day: date, outcome: str = "") -> None:
    if outcome or not missing:
        incident.closed, incident.outcome = day, outcome or "Mended."
    if incident.closed or missing != incident.remaining:
        incident.remaining = missing
        incident.save()


@writing()
def close_incident(incident_id: int, reason: str, user: Any, day: date) -> None:
    incident = CollateralIncident.objects.get(pk=incident_id)
    if incident.closed:
        raise Refusal(f"This incident was closed on {incident.closed}.")
    incident.closed_by = user
    _record(incident, incident.remaining, day, reason)
