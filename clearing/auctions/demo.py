"""Invented weekly auctions, one in each stage of an auction's life."""

from datetime import date, datetime, timedelta
from typing import Any

from clearing.auctions.models import Auction, Submission
from clearing.auctions.services import announcing, bidding, contesting
from sap.core.market_time import ONE_DAY, midnight
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.loader import load_rows
from sap.registry.models import Border, Participant
from sap.registry.services import working_days

WEEK = timedelta(weeks=1)
LINES = {"Invented line 1": (60, "0.31", "-0.22", "0.04"), "Invented line 2": (45, "0.18", "0.05", "-0.27")}
CORE_BIDS = {
    ("P01", "AT", "CZ"): [(640, 40), (310, 50)],
    ("P01", "AT", "HU"): [(280, 60)],
    ("P02", "AT", "CZ"): [(520, 70)],
    ("P03", "AT", "HU"): [(590, 55), (430, 40)],
    ("P04", "CZ", "AT"): [(150, 80)],
    ("P05", "CZ", "AT"): [(150, 90)],
}


def _at(day: date, hour: int) -> datetime:
    return midnight(day) + timedelta(hours=hour)


def _announce(stage: Stage, market: str, weeks: int, opens: date, closes: date) -> Auction:
    """For the week that begins so many Mondays ahead."""
    monday = stage.today + weeks * WEEK - stage.today.weekday() * ONE_DAY
    code, flow_based = f"{market}-W-{monday:%y%m%d}", market == "CORE"
    times = {"bidding_opens": _at(opens, 0), "bidding_closes": _at(closes, 14)}
    product = {"first_day": monday, "last_day": monday + WEEK - ONE_DAY}
    borders = Border.objects.filter(code__in=["AT-CZ", "AT-HU"] if flow_based else [market])
    tables: dict[str, list[dict[str, Any]]] = {
        "auctions": [{"auction": code, "method": "flow-based" if flow_based else "ntc", **product, **times}],
        "offers": [
            {"auction": code, "from": direction.from_zone, "to": direction.to_zone, "mw": 150}
            for border in borders
            for direction in border.directions
        ],
    }
    if flow_based:
        columns = ("ram", "ptdf_AT", "ptdf_CZ", "ptdf_HU")
        tables["cnecs"] = [
            {"auction": code, "cnec": name, **dict(zip(columns, line, strict=True))} for name, line in LINES.items()
        ]
    load_rows(tables, source="the demo")
    return Auction.objects.get(code=code)


def _bid(auction: Auction, bids: dict[tuple[str, str, str], list[tuple[int, int]]]) -> None:
    directions = {offer.direction[:2]: offer.direction for offer in auction.offers.all()}
    for (code, from_zone, to_zone), ladder in bids.items():
        participant, own = Participant.objects.get(code=code), {directions[from_zone, to_zone]: ladder}
        bidding.submit_bids(
            auction, participant, own, user=None, now=auction.bidding_opens, channel=Submission.Channel.API
        )


def bid_in_a_joint_auction(stage: Stage) -> None:
    """It closes on the last working day, so its results can still be contested today."""
    closes = working_days().after(stage.today, -1)
    _bid(_announce(stage, "CORE", 3, closes - 2 * ONE_DAY, closes), CORE_BIDS)


def show_every_stage(stage: Stage) -> None:
    today, now, calendar = stage.today, midnight(stage.today), working_days()
    own, soon, later = Participant.objects.get(code="P01"), calendar.after(today, 5), calendar.after(today, 10)
    cleared = Auction.objects.filter(code__startswith="CORE-W-", status=Auction.Status.CLEARED).latest("first_day")
    statement = {
        "contact_name": "Trading desk",
        "contact_email": own.email,
        "contact_phone": "+352 000 000",
        "reason": "Our bid on AT→HU won nothing, though the offer of 150 MW was not sold out.",
        "evidence": "The published results show fewer MW allocated than offered.",
    }
    contesting.contest(cleared.code, own, statement, stage.users["participant"], now)

    forward = Border.objects.get(code="DE-FR").directions[0]
    bidding.set_default_bids(own, "weekly", forward, [(450, 20), (275, 30)], now - WEEK)
    still_open = _announce(stage, "DE-FR", 4, today - ONE_DAY, soon)
    _bid(still_open, {("P02", "DE", "FR"): [(510, 80)], ("P03", "DE", "FR"): [(330, 90)]})
    _bid(_announce(stage, "CORE", 4, today - ONE_DAY, soon), {k: v for k, v in CORE_BIDS.items() if k[0] != own.code})

    postponed, cancelled = (_announce(stage, market, 5, soon, later) for market in ("DE-FR", "BE-DE"))
    closes = _at(calendar.after(later, 1), 14)
    announcing.postpone(postponed.code, None, closes, "The auction tool is serviced.", stage.users["finance"], now)
    announcing.cancel(cancelled.code, "The offered capacity was wrong.", stage.users["approver"], now)
    _announce(stage, "CORE", 7, later + WEEK, later + 2 * WEEK)
    stage.say(f"Auctions: bid in {still_open} as participant; decide on the contestation of {cleared} as finance.")


SCENES.add(Scene("bids in a joint auction", bid_in_a_joint_auction, days_ago=10))
SCENES.add(Scene("auctions in every stage", show_every_stage))
