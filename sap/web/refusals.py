"""Which errors in a request are the sender's to mend."""

import logging

from django.db import DataError

from sap.core.errors import Refusal

log = logging.getLogger(__name__)


def as_refusal(error: Exception) -> Refusal | None:
    """A year 9999 or an id of 30 digits passes its field, and overflows only in the calendar or the database."""
    if isinstance(error, OverflowError | DataError):
        log.warning("value out of range", exc_info=error)
        return Refusal("A date or number in the request is out of range.", "Check its years and amounts.")
    return error if isinstance(error, Refusal) else None
