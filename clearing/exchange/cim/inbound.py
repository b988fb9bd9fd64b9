"""Bid documents (451-3) and schedule documents (451-2). Energy flows from the out domain to the in domain."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from clearing.exchange.cim import codes
from sap.core.direction import Direction
from sap.core.market_time import HOUR_SECONDS, hour_of, stamp
from sap.core.money import Cents, to_cents
from sap.files.reading.series import Block, blocks, decimal_at, interval
from sap.files.reading.xml import Element, children, line_of, local_name, refusal_at, required_text, text_at
from sap.files.sheets import at

BID_DOCUMENT, SCHEDULE_DOCUMENT = "Bid_MarketDocument", "Schedule_MarketDocument"
_LARGEST = 10**6
_LONGEST_SCHEDULE = timedelta(days=367)
_LONG_TERM_AGREEMENTS = ("", "A02", "A03", "A04", "A06", "A08", "A09", "A10")


@dataclass(frozen=True)
class Header:
    """What a document says of itself, read leniently so that even a faulty one can be answered."""

    root: str = ""
    mrid: str = ""
    revision: str = ""
    sender: str = ""
    receiver: str = ""
    subject: str = ""
    auctions: frozenset[str] = frozenset()

    @property
    def revision_number(self) -> int | None:
        return int(self.revision) if re.fullmatch("[1-9][0-9]{0,2}", self.revision) else None


@dataclass(frozen=True)
class SentBid:
    line: int
    auction: str
    from_area: str
    to_area: str
    hours: range
    price: Cents
    mw: int  # 0 cancels


class SentNomination(NamedTuple):
    direction: Direction
    hours: range
    mw: int


# From a series' out area, in area and connecting line; raises CellError.
Locate = Callable[[str, str, str], Direction]


def header_of(document: Element) -> Header:
    sender, receiver, subject = (
        text_at(document, f"{role}_MarketParticipant.mRID") for role in ("sender", "receiver", "subject")
    )
    auctions = frozenset((name.text or "").strip() for name in document.iter("{*}auction.mRID"))
    mrid, revision = text_at(document, "mRID"), text_at(document, "revisionNumber")
    return Header(local_name(document), mrid, revision, sender, receiver, subject, auctions)


def check_header(document: Element, file: str) -> None:
    header = header_of(document)
    if header.root not in (BID_DOCUMENT, SCHEDULE_DOCUMENT):
        raise refusal_at(
            document, file, f"{header.root} is not taken.", f"Send a {BID_DOCUMENT} or {SCHEDULE_DOCUMENT}."
        )
    for path in (
        "mRID",
        "revisionNumber",
        "sender_MarketParticipant.mRID",
        "receiver_MarketParticipant.mRID",
        "createdDateTime",
    ):
        required_text(document, path, file)
    _expect(
        document, "type", codes.DocumentType.BID if header.root == BID_DOCUMENT else codes.DocumentType.SCHEDULE, file
    )
    if len(header.mrid) > 60 or header.revision_number is None:
        remedy = "Use an mRID of up to 60 characters, and a revision from 1 to 999."
        raise refusal_at(document, file, "The mRID or the revisionNumber is not valid.", remedy)


def _expect(element: Element, path: str, code: str, file: str) -> None:
    if (given := required_text(element, path, file)) != code:
        raise refusal_at(element, file, f"The {path} is {given[:20]}.", f"Only {code} is taken.")


def _unit(series: Element, prefix: str, code: str, file: str) -> None:
    """Schema versions before 7.1 say Measure_Unit."""
    older = f"{prefix}_Measure_Unit.name"
    _expect(series, older if children(series, older) else f"{prefix}_Measurement_Unit.name", code, file)


def _series(document: Element, name: str, file: str) -> list[Element]:
    for child in document:
        if "series" in local_name(child).lower() and local_name(child) != name:
            raise refusal_at(child, file, f"{local_name(child)} does not belong here.", f"Call it {name}.")
    return children(document, name)


def _areas(series: Element, file: str) -> tuple[str, str]:
    return required_text(series, "out_Domain.mRID", file), required_text(series, "in_Domain.mRID", file)


def _whole_blocks(series: Element, span: tuple[datetime, datetime], file: str) -> list[Block]:
    """The series' blocks in order. They fill its periods, which lie within the document's and do not overlap."""
    found: list[Block] = []
    periods = sorted(children(series, "Period"), key=lambda period: interval(period, "timeInterval", file))
    if not periods:
        raise refusal_at(series, file, "The time series has no Period.", "Add one.")
    for period in periods:
        start, end = interval(period, "timeInterval", file)
        if start < (found[-1].end if found else span[0]) or end > span[1]:
            raise refusal_at(period, file, "The period overlaps another, or leaves the document's.", "Check its times.")
        own = list(blocks(series, period, file))
        if sum((block.end - block.start for block in own), timedelta()) != end - start:
            raise refusal_at(period, file, "The period lacks some of its points.", "Give a point for every position.")
        found += own
    return found


def _quantity(point: Element, file: str) -> int:
    mw = decimal_at(point, "quantity", file)
    if mw % 1 or not 0 <= mw <= _LARGEST:
        raise refusal_at(point, file, f"The quantity {mw} is not valid.", f"Give whole MW, from 0 to {_LARGEST:,}.")
    return int(mw)


def _price(point: Element, file: str) -> Cents:
    price = decimal_at(point, "price.amount", file)
    if price * 100 % 1 or not 0 <= price <= _LARGEST:
        remedy = f"Give 0 to {_LARGEST:,} euros, with at most two decimals (HAR 31(1)(e))."
        raise refusal_at(point, file, f"The price {price} is not valid.", remedy)
    return to_cents(price)


def _hour(instant: datetime, element: Element, file: str) -> int:
    if instant.timestamp() % HOUR_SECONDS:
        cause = f"The quantity starts, ends or changes within an hour, at {stamp(instant)}."
        raise refusal_at(element, file, cause, "Rights are whole MW per hour: give one quantity for each hour.")
    return hour_of(instant)


def _runs(found: list[Block], file: str) -> list[tuple[range, int]]:
    """Hours of constant MW. A finer resolution is taken as long as it says the same."""
    joined: list[tuple[Block, int]] = []
    for block in found:
        mw = _quantity(block.point, file)
        if joined and joined[-1][1] == mw and joined[-1][0].end == block.start:
            block = joined.pop()[0]._replace(end=block.end)
        joined.append((block, mw))
    return [(range(_hour(b.start, b.point, file), _hour(b.end, b.point, file)), mw) for b, mw in joined]


def bids_in(document: Element, file: str) -> list[SentBid]:
    span = interval(document, "period.timeInterval", file)
    return [_bid(series, span, file) for series in _series(document, "Bid_TimeSeries", file)]


def _bid(series: Element, span: tuple[datetime, datetime], file: str) -> SentBid:
    """One price and one quantity for the whole product, any part of which may be awarded (HAR 31(1), 35(5))."""
    _expect(series, "businessType", codes.BusinessType.PRICED_REQUEST, file)
    _expect(series, "currency_Unit.name", codes.EURO, file)
    _expect(series, "divisible", codes.YES, file)
    _unit(series, "quantity", codes.MEGAWATT, file)
    _unit(series, "price", codes.MEGAWATT_HOUR, file)
    if text_at(series, "linkedBidsIdentification"):
        raise refusal_at(series, file, "Long-term auctions take no linked bids.", "Remove linkedBidsIdentification.")
    found = _whole_blocks(series, span, file)
    runs, prices = _runs(found, file), {_price(block.point, file) for block in found}
    if len(runs) > 1 or len(prices) > 1:
        cause = "The bid's price or quantity changes within the product."
        raise refusal_at(series, file, cause, "Give one price and one quantity for the whole product period.")
    auction = required_text(series, "auction.mRID", file)
    return SentBid(line_of(series), auction, *_areas(series, file), runs[0][0], prices.pop(), runs[0][1])


def nominations_in(document: Element, file: str, locate: Locate) -> list[SentNomination]:
    """One series per agreement is usual, so the series of one direction are added up."""
    span = interval(document, "schedule_Time_Period.timeInterval", file)
    if span[1] - span[0] > _LONGEST_SCHEDULE:
        raise refusal_at(document, file, "The schedule covers more than a year.", "Send it in parts.")
    runs: dict[Direction, list[tuple[range, int]]] = defaultdict(list)
    names = set()
    for series in _series(document, "TimeSeries", file):
        if (name := required_text(series, "mRID", file)) in names:
            raise refusal_at(series, file, f"Two time series have the mRID {name[:60]}.", "Give each its own.")
        names.add(name)
        _expect(series, "businessType", codes.BusinessType.EXPLICIT_TRADE, file)
        _expect(series, "measurement_Unit.name", codes.MEGAWATT, file)
        if (agreement := text_at(series, "marketAgreement.type")) not in _LONG_TERM_AGREEMENTS:
            cause = f"The marketAgreement.type {agreement[:20]} is no long-term right."
            raise refusal_at(series, file, cause, "Nominate long-term rights only.")
        with at(file, line_of(series)):
            direction = locate(*_areas(series, file), text_at(series, "connectingLine_RegisteredResource.mRID"))
        runs[direction] += _runs(_whole_blocks(series, span, file), file)
    if not runs:
        raise refusal_at(document, file, "The schedule has no time series.", "To nominate nothing, give 0 MW.")
    return [nomination for direction, own in runs.items() for nomination in _added_up(direction, own)]


def _added_up(direction: Direction, runs: list[tuple[range, int]]) -> Iterator[SentNomination]:
    """An hour that no series covers is not nominated, which is not the same as 0 MW."""
    steps, covers = Counter[int](), Counter[int]()
    for hours, mw in runs:
        steps.update({hours.start: mw, hours.stop: -mw})
        covers.update({hours.start: 1, hours.stop: -1})
    mw = covering = 0
    for start, end in pairwise(sorted(steps)):
        mw, covering = mw + steps[start], covering + covers[start]
        if covering:
            yield SentNomination(direction, range(start, end), mw)
