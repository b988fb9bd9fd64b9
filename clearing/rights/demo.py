"""Life after the auction, for the demo's participant and TSO: all of it lies ahead, so history does not change."""

from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone

from clearing.rights.models import CurtailmentRequest, Notice
from clearing.rights.services import requests, transfers
from clearing.rights.services.clock import tick
from clearing.rights.services.holdings import Holding, Source, holdings_over
from clearing.rights.services.notices import post_notice
from clearing.rights.services.returns import notify_return
from sap.core.market_time import add_months, day_hours, midnight, month_end
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.loader import load_rows
from sap.registry.models import DIRECTION

HOLDER, TSO, BORDER = "P01", "AMPRION", "DE-FR"
WEEK = timedelta(6)


def _hours(day: date, first: int, last: int) -> tuple[datetime, datetime]:
    return midnight(day) + timedelta(hours=first), midnight(day) + timedelta(hours=last)


def _source(holding: Holding) -> Source:
    return Source(holding.participant, holding.auction, holding.direction)


def _way(holding: Holding) -> dict[str, Any]:
    return dict(zip(DIRECTION, holding.direction, strict=True))


def _return_to_a_weekly_auction(stage: Stage, own: Holding, first_day: date, now: datetime) -> None:
    code, (from_zone, to_zone, _) = (
        f"{own.direction.from_zone}-{own.direction.to_zone}-W-{first_day:%y%m%d}-2",
        own.direction,
    )
    opens, closes = _hours(first_day - timedelta(4), 10, 38)
    auction = {"auction": code, "method": "ntc", "first_day": first_day, "last_day": first_day + WEEK}
    tables = {
        "auctions": [{**auction, "bidding_opens": opens, "bidding_closes": closes}],
        "offers": [{"auction": code, "from": from_zone, "to": to_zone, "mw": 50}],
    }
    load_rows(tables, source="the demo")
    notify_return(
        _source(own), code, max(own.mw // 10, 1), user=stage.users["participant"], now=now, channel="the portal"
    )


def _request(stage: Stage, own: Holding, day: date, now: datetime, **details: str) -> CurtailmentRequest:
    start, end = _hours(day, 7, 17)
    request = CurtailmentRequest(tso_id=TSO, **_way(own), start=start, end=end, remaining_mw=150, **details)
    request.reason, request.stage = "security", "before_nomination"
    return requests.request_curtailment(request, user=stage.users["tso"], now=now)


def life_after_the_auction(stage: Stage) -> None:
    now, month, office = timezone.now(), add_months(stage.today, 1), stage.users["finance"]
    weeks = holdings_over(day_hours(month.replace(day=8), month.replace(day=21)))
    final = (row for row in weeks if row.direction.border == BORDER and "-Y-" in row.auction)  # a month's may not be
    ranked = sorted(final, key=lambda row: -row.mwh)
    own = next((row for row in ranked if row.participant == HOLDER), ranked[0])
    other = next(row for row in ranked if row.participant != own.participant and row.direction == own.direction)
    _return_to_a_weekly_auction(stage, own, month.replace(day=15), now)
    period = (*_hours(month.replace(day=9), 0, 72), max(other.mw // 10, 1))
    transfers.notify_transfer(_source(other), own.participant, [period], user=office, now=now)
    for holding, side, price, user in ((own, "sell", 4_80, stage.users["participant"]), (other, "buy", 3_95, office)):
        terms = {
            "first_day": month,
            "last_day": month_end(month),
            "mw": 15,
            "price": price,
            "text": "An invented notice.",
        }
        notice = Notice(participant_id=holding.participant, side=side, **_way(holding), **terms)
        notice.contact = f"desk@{holding.participant.lower()}.example.org"
        post_notice(notice, user=user, now=now)
    reasons = {"limits": "The parallel line would carry 118% in N-1", "alternatives": "Redispatch relieves only 6%"}
    applied = _request(stage, own, stage.today + timedelta(4), now, event="Invented: repair of a tie line", **reasons)
    requests.apply_request(applied.pk, user=office, now=now)
    _request(stage, own, month.replace(day=10), now, event="Invented: a transformer must be taken out of service")
    tick(now)
    stage.say(
        f"{own.participant} has four hours to confirm a transfer; a curtailment request of {TSO} waits for finance."
    )


SCENES.add(Scene("returns, transfers and curtailment", life_after_the_auction))
