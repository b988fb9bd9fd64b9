"""Day-ahead prices from the ENTSO-E API: a Publication_MarketDocument of type A44 (IEC 62325-451-3)."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from sap.files.reading import limits
from sap.files.reading.series import blocks, decimal_at, interval, resolution
from sap.files.reading.xml import Element, children, line_of, parse_xml, refusal_at, required_text, root_name, text_at
from sap.files.sheets import Blob, Reading, ReadOptions, at
from settlement.prices.formats.collecting import QUARTER_HOURS_FROM, Prices, check_euros
from settlement.prices.formats.timeline import MARKET_TIME_UNITS, QUARTER

_DAY_AHEAD, _INTRADAY = "A01", "A07"
_ACKNOWLEDGEMENT = "Acknowledgement_MarketDocument"
_MOST_SLOTS = 2_000_000


class _Slot(NamedTuple):
    line: int
    zone: str
    start: datetime
    length: timedelta
    price: Decimal

    def quarters(self) -> set[tuple[str, datetime]]:
        return {(self.zone, self.start + QUARTER * index) for index in range(self.length // QUARTER)}

    def rank(self) -> timedelta:
        """Of two resolutions, the coupled market's comes first: the hour until September 2025, then the finer."""
        return self.length if self.start >= QUARTER_HOURS_FROM else -self.length


def recognise(blob: Blob) -> bool:
    return root_name(blob) in ("Publication_MarketDocument", _ACKNOWLEDGEMENT)


def read(blob: Blob, options: ReadOptions, reading: Reading) -> None:
    document, file = parse_xml(blob), blob.name
    if root_name(blob) == _ACKNOWLEDGEMENT:
        reason = text_at(document, "Reason/text") or "no reason is given."
        cause = f"This is an acknowledgement, sent instead of data: {reason}"
        raise refusal_at(document, file, cause, "Check the zone and the dates, and download the prices again.")
    if (kind := required_text(document, "type", file)) != "A44":
        raise refusal_at(document, file, f"The document is of type {kind}, not a price document.", "Download type A44.")
    prices = Prices(file)
    periods = [
        (series, period) for series in _coupled_series(document, prices) for period in children(series, "Period")
    ]
    spans = (interval(period, "timeInterval", file) for _, period in periods)
    if sum((end - start) // QUARTER for start, end in spans) > _MOST_SLOTS:
        raise limits.LimitExceeded(file, f"{_MOST_SLOTS:,} quarter-hours in one document")
    slots = [slot for series, period in periods for slot in _slots(series, period, prices)]
    taken: dict[tuple[str, datetime], timedelta] = {}
    for slot in sorted(slots, key=_Slot.rank):
        if any(taken.get(quarter, slot.length) != slot.length for quarter in slot.quarters()):
            prices.left_out["prices that the coupled market's own resolution also covers"] += 1
        else:
            taken.update(dict.fromkeys(slot.quarters(), slot.length))
            prices.add(slot.line, slot.zone, slot.start, slot.start + slot.length, slot.price)
    prices.hand_over(reading)


def _coupled_series(document: Element, prices: Prices) -> Iterator[Element]:
    for series in children(document, "TimeSeries"):
        contract = text_at(series, "contract_MarketAgreement.type") or _DAY_AHEAD
        sequence = text_at(series, "classificationSequence_AttributeInstanceComponent.position") or "1"
        if contract != _DAY_AHEAD:
            prices.left_out["intraday series" if contract == _INTRADAY else f"series of contract type {contract}"] += 1
        elif sequence.lstrip("0") != "1":
            prices.left_out[f"series of sequence {sequence} from another exchange"] += 1
        else:
            with at(prices.file, line_of(series)):
                check_euros(required_text(series, "currency_Unit.name", prices.file))
            unit = text_at(series, "price_Measure_Unit.name") or text_at(series, "price_Measurement_Unit.name")
            if unit.upper() not in ("MWH", ""):
                raise refusal_at(series, prices.file, f"The prices are per {unit}.", "Load prices per MWh.")
            yield series


def _slots(series: Element, period: Element, prices: Prices) -> Iterator[_Slot]:
    file = prices.file
    zone = required_text(series, "in_Domain.mRID", file)
    if text_at(series, "out_Domain.mRID") not in (zone, ""):
        raise refusal_at(series, file, "The series is between two areas, so no zone's price.", "Download zone prices.")
    step = resolution(period, file)
    start, end = interval(period, "timeInterval", file)
    if not isinstance(step, timedelta) or step not in MARKET_TIME_UNITS or (end - start) % step:
        cause = "The period is not made of whole hours, half-hours or quarter-hours."
        raise refusal_at(period, file, cause, "Check its resolution and time interval.")
    missing = (end - start) // step
    for block in blocks(series, period, file):
        price = decimal_at(block.point, "price.amount", file)
        for index in range((block.end - block.start) // step):
            missing -= 1
            yield _Slot(line_of(block.point), zone, block.start + step * index, step, price)
    if missing:
        prices.left_out["positions without a point"] += missing
