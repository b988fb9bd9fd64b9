from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from fees.models import CostPool
from fees.services.invoicing import settle_pools
from fees.services.pools import newest_sharings, share_costs
from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.core.money import grouped
from sap.database.locking import writing


class Command(SapCommand):
    help = "Shares the balancing cost pools. The next invoice day settles the differences."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--settle", action="store_true", help="Issue the invoices and credit notes now.")

    def handle(self, *args: Any, **options: Any) -> None:
        if not CostPool.objects.exists():
            raise Refusal("There is no cost pool.", "Load cost_pools and cost_pool_members.")
        now = timezone.now()
        with writing():
            changed = share_costs(now=now)
            issued = settle_pools(market_day(now), notify=True) if options["settle"] else []
        for sharing in newest_sharings():
            total, state = grouped(sum(sharing.shares.values())), "new" if sharing in changed else "unchanged"
            self.stdout.write(f"{sharing} ({state}): {total} among {len(sharing.shares)} TSOs, in {sharing.document}")
        for document in issued:
            self.stdout.write(f"  {document} {document.party_code} {grouped(document.total)}")
