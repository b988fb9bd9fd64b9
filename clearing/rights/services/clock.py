"""What falls due by the time of day, and so cannot wait for the day's run."""

from datetime import datetime
from typing import NamedTuple

from clearing.rights.services.documents import send_rights_documents
from clearing.rights.services.lapsing import lapse_unconfirmed


class Tick(NamedTuple):
    lapsed: int
    sent: int


def tick(now: datetime) -> Tick:
    """Safe to call at any time, and again."""
    return Tick(lapse_unconfirmed(now), send_rights_documents(now))
