"""Sharing the balancing platforms' cost pools, and sharing them again when a TSO joins (HCZCAM 28(10), 28(11))."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from fees.kinds import POOL_REPORT
from fees.models import CostPool, PoolSharing
from fees.rules.basis import number_text
from fees.rules.pools import Member, PoolShare, share_pool
from sap.core.market_time import market_day, month_of
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue


def newest_sharings() -> list[PoolSharing]:
    versions = PoolSharing.objects.order_by("version").values_list("pool", "pk")
    return list(PoolSharing.objects.filter(pk__in=dict(versions).values()).select_related("document"))


def shares_in(content: Mapping[str, Any]) -> list[PoolShare]:
    members = [Member(tso, country, Decimal(gwh)) for tso, country, gwh in content["members"]]
    return share_pool(content["pool"], content["amount"], members)


def _inputs(pool: CostPool) -> dict[str, Any]:
    members = sorted(
        [m.tso_id, m.tso.country, number_text(m.consumption_gwh)] for m in pool.members.select_related("tso")
    )
    return {"pool": pool.name, "amount": pool.amount, "members": members}


def pools_to_share() -> list[CostPool]:
    """Those whose amount or members are not as last shared."""
    shared = {sharing.pool_id: sharing.document.content for sharing in newest_sharings()}
    pools = CostPool.objects.order_by("name")
    return [p for p in pools if any(shared.get(p.name, {}).get(name) != value for name, value in _inputs(p).items())]


@writing()
def share_costs(*, now: datetime, user: Any = None) -> list[PoolSharing]:
    """A new report for each pool that has changed."""
    today, sharings = market_day(now), []
    for pool in pools_to_share():
        inputs, last = _inputs(pool), pool.sharings.first()
        version = last.version + 1 if last else 1
        shares = {share.member.tso: share.amount for share in shares_in(inputs)}
        content = inputs | {"version": version, "shares": shares, "before": last.shares if last else {}}
        key = f"cost pool {pool.name} version {version}"
        (document,) = issue([Draft(key, POOL_REPORT.name, None, month_of(today), today, content)], notify=False)
        sharings.append(PoolSharing.objects.create(pool=pool, version=version, document=document, at=now, by=user))
    return sharings
