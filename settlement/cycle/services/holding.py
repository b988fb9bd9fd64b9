"""Holding a border back, so that one late input does not delay everybody's invoice."""

from typing import Any

from sap.core.errors import Refusal
from sap.database.locking import writing
from settlement.cycle.models import HeldBorder
from settlement.cycle.services.approval import next_billing_month


@writing()
def hold_border(border: str, reason: str, user: Any) -> HeldBorder:
    if (month := next_billing_month()) is None:
        raise Refusal("The market has not been run yet.", "Run it first.")
    return HeldBorder.objects.update_or_create(
        month=month, border_id=border, defaults={"reason": reason, "held_by": user}
    )[0]


@writing()
def release_border(held: HeldBorder) -> None:
    if held.month != next_billing_month():
        raise Refusal(f"{held.month:%B %Y} was issued without {held.border_id}.", "The next billing month carries it.")
    held.delete()
