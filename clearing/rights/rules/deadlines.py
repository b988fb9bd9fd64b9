"""The deadlines between an auction and delivery, in market time."""

from datetime import UTC, date, datetime, time, timedelta

from sap.core.market_time import MARKET_ZONE, market_day

CONFIRM_WITHIN = timedelta(hours=4)  # HAR 42(6)
EVENT_DETAILS_WITHIN = timedelta(hours=24)  # HAR 57(3)


def _before(delivery: date, days: int, clock: time) -> datetime:
    return datetime.combine(delivery - timedelta(days), clock, MARKET_ZONE).astimezone(UTC)


def transfer_deadline(delivery: date) -> datetime:
    """HAR 42(2)."""
    return _before(delivery, 2, time(12))


def confirmation_deadline(notified: datetime, delivery: date) -> datetime:
    """HAR 42(6). The four hours are elapsed time, also across a clock change."""
    return min(notified.astimezone(UTC) + CONFIRM_WITHIN, transfer_deadline(delivery))


def first_transferable_day(now: datetime) -> date:
    """From the day before it on, holdings are settled and the rights document is due (HAR 47(2))."""
    day = market_day(now) + timedelta(2)
    return day if now <= transfer_deadline(day) else day + timedelta(1)


def nomination_deadline(delivery: date) -> datetime:
    """HAR 46(7) leaves it to each border's nomination rules; this is the platform's own, ahead of day-ahead."""
    return _before(delivery, 1, time(8, 30))


def firmness_deadline(delivery: date) -> datetime:
    """An hour before the day-ahead gate closes (HAR 58)."""
    return _before(delivery, 1, time(11))
