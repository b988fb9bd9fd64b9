"""Suspension, reinstatement and termination. Each is a person's decision (HAR 71, 72)."""

from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from clearing.auctions.models import Auction
from sap.core.errors import Problem, Refusal
from sap.core.market_time import MARKET_ZONE, ONE_DAY, market_day, midnight
from sap.database.locking import writing
from sap.documents.wording import long_day
from sap.files.storing import record_change
from sap.registry.models import Participant
from sap.registry.services import last_day_reached, working_days
from settlement.collateral.services.credit import unsecured
from settlement.invoicing.services.figures import set_instalments
from settlement.payments.services.items import books_day, overdue, unpaid
from settlement.payments.services.letters import Letter, eur, send_letter
from settlement.standing import rules
from settlement.standing.models import Measure

Kind = Measure.Kind
REPLAYING = timedelta(days=31)  # a market that lags further behind is history
BARRED = "you may not bid in auctions, or return or transfer rights"


def running(participant: str) -> QuerySet[Measure]:
    return Measure.objects.filter(participant=participant, end=None)


def present_moment(now: datetime) -> datetime:
    """Now; in a market that is replayed, the beginning of the day that it has got to."""
    day = books_day(now)
    return now if market_day(now) - day < REPLAYING else midnight(day)


def _moment(instant: datetime) -> str:
    return f"{long_day(market_day(instant))}, {instant.astimezone(MARKET_ZONE):%H:%M %Z}"


def _check(participant: Participant, grounds: dict[str, rules.Ground], ground: str, reason: str) -> None:
    if ground not in grounds:
        raise Refusal(Problem(f"'{ground}' is no ground for this.", f"Give {', '.join(grounds)}.", column="ground"))
    if not reason.strip():
        raise Refusal(Problem("Give the reasons; the notice states them.", column="reason"))
    if running(participant.code).filter(kind=Kind.TERMINATION).exists() and grounds is rules.TERMINATION:
        raise Refusal(f"The agreement of {participant.code} has already been terminated.")


def _not_backdated(start: datetime, now: datetime) -> datetime:
    if (reached := last_day_reached()) and start < min(now, midnight(reached + ONE_DAY)):
        raise Refusal(Problem("It cannot take effect in a time that the market has already run.", column="start"))
    return start


def _impose(measure: Measure, day: date, subject: str, *consequences: str) -> Measure:
    measure.save()
    ground = f"The ground is {rules.GROUNDS[measure.ground].text}. {measure.reason}"
    paragraphs = [consequences[0], ground, *consequences[1:]]
    measure.notice = send_letter(
        Letter(f"measure {measure.pk}", measure.participant, day, subject, f"HAR {measure.ground}", paragraphs)
    )
    measure.save()
    record_change(market_day(measure.start), date.max)
    return measure


@writing()
def suspend(
    participant: Participant, ground: str, reason: str, user: Any, now: datetime, start: datetime | None = None
) -> Measure:
    _check(participant, rules.SUSPENSION, ground, reason)
    if running(participant.code).filter(kind=Kind.SUSPENSION).exists():
        raise Refusal(f"{participant.code} is already suspended.")
    day, start = books_day(now), _not_backdated(start, now) if start else present_moment(now)
    missing = unsecured(participant.code, day, to_the_end=True)
    measure = Measure(participant=participant, kind=Kind.SUSPENSION, start=start, ground=ground, reason=reason)
    measure.keeps_remuneration, measure.decided_by = not missing, user
    use = (
        f"As {eur(missing)} of the price of your rights is neither paid nor secured, you may not use them. They are "
        "not remunerated, and we may offer them again."
        if missing
        else "As your rights are paid or secured in full, you may go on using them."
    )
    effect = f"We suspend your participation from {_moment(start)}. Until we reinstate it, {BARRED}."
    remedy = "Your instalments stay due. We will reinstate you once you have remedied the breach."
    return _impose(measure, day, "Notice of suspension", effect, use, remedy)


def obstacles(participant: str, day: date) -> list[str]:
    """What finance should know before it reinstates."""
    late = sum(overdue(day).filter(participant=participant).values_list("open", flat=True))
    missing = unsecured(participant, day)
    return [f"{eur(late)} is overdue."] * bool(late) + [f"{eur(missing)} is not secured."] * bool(missing)


@writing()
def reinstate(measure_id: int, reason: str, user: Any, now: datetime, *, regardless: bool = False) -> Measure:
    """HAR 71(5); `regardless` withdraws the notice although the breach lasts (71(4))."""
    measure, day = Measure.objects.get(pk=measure_id), books_day(now)
    if measure.kind != Kind.SUSPENSION or measure.end:
        raise Refusal("Only a suspension that is still in force can be lifted.")
    if not regardless and (found := obstacles(measure.participant_id, day)):
        raise Refusal(f"The breach is not remedied. {' '.join(found)}", "Wait, or withdraw the notice regardless.")
    measure.end, measure.lifted_by = max(present_moment(now), measure.start), user
    effect = (
        f"Your suspension ends on {_moment(measure.end)}. From then on you may bid, return and transfer again, and "
        "use the rights that you hold."
    )
    article = "HAR 71(4)" if regardless else "HAR 71(5)"
    measure.reinstatement = send_letter(
        Letter(
            f"measure {measure.pk} lifted",
            measure.participant,
            day,
            "Notice of reinstatement",
            article,
            [effect, reason],
        )
    )
    measure.save()
    record_change(market_day(measure.end), date.max)
    return measure


@writing()
def terminate(
    participant: Participant, ground: str, reason: str, user: Any, now: datetime, start: datetime | None = None
) -> Measure:
    """Without a start, it takes effect when the ground's notice period, counted from today, has run."""
    _check(participant, rules.TERMINATION, ground, reason)
    day, terms = books_day(now), rules.TERMINATION[ground]
    if ground == rules.OWN_REQUEST and (owed := unpaid([participant.code])[participant.code]):
        raise Refusal(f"{participant.code} still owes {eur(owed)} (HAR 72(1)).", "Terminate once that is paid.")
    if start:
        _not_backdated(start, now)
    elif terms.notice_working_days:
        start = midnight(working_days().after(day, terms.notice_working_days) + ONE_DAY)
    measure = Measure(participant=participant, kind=Kind.TERMINATION, ground=ground, reason=reason, decided_by=user)
    measure.start, measure.instalments_lapse = start or present_moment(now), terms.instalments_lapse
    effect = (
        f"Your participation agreement ends on {_moment(measure.start)}. From then on {BARRED}. The rights that you "
        "hold cannot be used, are not remunerated, and may be offered again."
    )
    money = (
        "Your remaining instalments lapse. What was invoiced for the time after termination is credited pro rata on "
        "your next invoice."
        if terms.instalments_lapse
        else "Your instalments, and all else that arose before termination, stay due (HAR 72(7))."
    )
    _impose(measure, day, "Notice of termination", effect, money)
    if terms.instalments_lapse:
        won = Auction.objects.filter(allocations__participant=participant, last_day__gte=market_day(measure.start))
        set_instalments(list(won.distinct()))
    return measure
