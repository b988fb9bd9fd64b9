from datetime import datetime

from clearing.rights.hooks import UNSECURED
from settlement.collateral.services.credit import unsecured
from settlement.payments.services.items import books_day
from settlement.payments.services.letters import eur


@UNSECURED.add
def unsecured_obligations(participant: str, now: datetime) -> str:
    """HAR 39(3)(d), 42(3)(b)."""
    missing = unsecured(participant, books_day(now))
    return f"{eur(missing)} of the obligations of {participant} is neither paid nor secured." if missing else ""
