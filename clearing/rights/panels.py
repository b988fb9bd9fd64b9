"""Listings that the portal and the admin share."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING, Any

from clearing.rights.forms import direction_label
from clearing.rights.models import Curtailment, CurtailmentRequest, TransferRequest
from clearing.rights.rules.facts import Series
from clearing.rights.services.curtailing import losses_seen_by
from sap.core.errors import Refusal
from sap.core.market_time import day_hours, hour_start, stamp
from sap.core.money import round_cents
from sap.registry.models import Party
from sap.web.panels import Card, Col, Facts, Listing, Panel, badge

if TYPE_CHECKING:
    from clearing.rights.rules.losses import Loss

TONES = {
    "pending": "warn",
    "accepted": "good",
    "applied": "good",
    "notified": "good",
    "rejected": "bad",
    "lapsed": "bad",
}
DIRECTION = Col("Direction", lambda row: direction_label(row.direction))
STATE = Col("State", lambda row: badge(row.get_status_display(), TONES.get(row.status, "")))
PERIOD = [Col("From", "start"), Col("Until", "end")]
HOURS = [Col("From", lambda row: hour_start(row.start)), Col("Until", lambda row: hour_start(row.end))]
HOLDING = [
    DIRECTION,
    Col("Auction", "auction"),
    *PERIOD,
    Col("MW", "mw", "number"),
    Col("MWh", "mwh", "number", total=True),
    Col("Price (EUR/MWh)", "price", "money"),
]


def transfer_profile(request: TransferRequest) -> Listing:
    return Listing("Hours", [*HOURS, Col("MW", "mw", "number")], request.bands)


def terms_of(row: Curtailment | CurtailmentRequest) -> list[tuple[str, Any]]:
    return [
        ("Direction", direction_label(row.direction)),
        ("From", row.start),
        ("Until", row.end),
        ("Remaining for all holders", f"{row.remaining_mw:,} MW"),
        ("Reason", row.get_reason_display()),
        ("Stage", row.get_stage_display()),
    ]


def loss_listing(title: str, losses: Sequence["Loss"], *, by_holder: bool) -> Listing:
    columns = [
        *([Col("Holder", "participant")] if by_holder else []),
        *HOURS,
        Col("Before (MW)", "before", "number"),
        Col("Lost (MW)", "lost", "number"),
        Col("Kept (MW)", "kept", "number"),
        Col("Lost (MWh)", "mwh", "number", total=True),
        Col("At auction price (EUR)", lambda loss: round_cents(loss.mwh * loss.initial_price), "money", total=True),
    ]
    if any(loss.returned for loss in losses):
        columns.append(Col("Returned rights", "returned"))
    note = "Force majeure is paid at the auction price; other reasons at the day-ahead spread where there is one."
    return Listing(title, columns, losses, "No rights are lost.", note if losses else "")


def effect_panel(title: str, party: Party | None, curtailment: Curtailment) -> Panel:
    try:
        return loss_listing(title, losses_seen_by(party, curtailment), by_holder=party is None)
    except Refusal as refusal:
        return Card(title, str(refusal))


def curtailment_panels(party: Party, curtailment: Curtailment) -> Iterator[Panel]:
    more = [("Invoked by", curtailment.invoked_by.name), ("Notified", curtailment.notified)]
    yield Facts("", [*terms_of(curtailment), *more, ("Triggering event", curtailment.description)])
    yield effect_panel("What the holders lose together" if party.ROLE == "tso" else "Your rights", party, curtailment)


def hourly_rights(day: date, entries: Sequence[Series]) -> tuple[list[Col], list[tuple[datetime, int]]]:
    """The columns and rows of a rights document. The offset tells the two hours of a clock change apart."""

    def column(series: Series) -> Col:
        title = f"{direction_label(series.direction)} {series.right} (MW)"
        return Col(title, lambda row: series.mw[row[1]], "number", total=True)

    rows = [(hour_start(hour), index) for index, hour in enumerate(day_hours(day, day))] if entries else []
    return [Col("Hour from", lambda row: stamp(row[0]).replace("T", " ")), *map(column, entries)], rows
