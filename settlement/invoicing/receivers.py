from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from clearing.auctions.models import Auction
from clearing.auctions.services.closing import results_changed
from sap.files.storing import record_change
from settlement.invoicing.services.figures import set_instalments


@receiver(results_changed)
def follow_results(auctions: Sequence[Auction], **_: Any) -> None:
    set_instalments(auctions)
    record_change(min(auction.first_day for auction in auctions), max(auction.last_day for auction in auctions))
