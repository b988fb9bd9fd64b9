"""Shadow settlement: a party's own figures beside the documents that it was issued."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from sap.core.market_time import month_label
from sap.files.sheets import Blob, ReadOptions
from sap.registry.models import Party
from settlement.income.models import StatementLine
from settlement.income.services.statements import AMOUNTS
from settlement.invoicing.models import Line
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.reading import read_figures
from settlement.shadow.rules import Issued, Key, Match, Own, match

Basis = ShadowSettlement.Basis
# What each column of a file adds to the detail of the comparison.
DETAIL = {"border": ("border",), "auction": ("auction",), "from": ("border", "from_zone", "to_zone")}


def store_figures(
    party: Party, blob: Blob, month: date, basis: str, *, decimal: str = "", user: Any, now: datetime
) -> ShadowSettlement:
    figures = read_figures(party, blob, month, basis, ReadOptions(decimal=decimal))
    return ShadowSettlement.objects.create(
        **{party.ROLE: party},
        month=month,
        basis=basis,
        file=blob.name,
        uploaded_at=now,
        uploaded_by=user,
        columns=figures.columns,
        figures=figures.rows,
        left_out=figures.left_out,
    )


def _invoiced(shadow: ShadowSettlement) -> Iterator[Issued]:
    lookup = "delivery_month" if shadow.basis == Basis.DELIVERY else "invoice__billing_month"
    for line in Line.objects.filter(participant=shadow.participant, **{lookup: shadow.month}).order_by("pk"):
        key = Key(month_label(line.delivery_month), line.border, line.kind, line.auction, line.from_zone, line.to_zone)
        yield Issued(key, line.amount, line.invoice_id, line.position)


def _stated(shadow: ShadowSettlement) -> Iterator[Issued]:
    for line in StatementLine.objects.filter(tso=shadow.tso, **{f"{shadow.basis}_month": shadow.month}).order_by("pk"):
        for column in AMOUNTS:
            if column in shadow.columns and (amount := getattr(line, column)):
                key = Key(month_label(line.delivery_month), line.border_id, column)
                yield Issued(key, amount, line.document_id, line.position, "" if column == "net" else column)


def compare(shadow: ShadowSettlement) -> list[Match]:
    """Against what has been issued by now, so a later correction shows without a new upload."""
    detail = {"kind", *(name for column in shadow.columns for name in DETAIL.get(column, ()))}
    if shadow.basis == Basis.BILLING and "delivery_month" in shadow.columns:
        detail.add("delivery_month")
    own = (Own(Key(*key), amount, row) for key, amount, row in shadow.figures)
    return match(own, _invoiced(shadow) if shadow.participant_id else _stated(shadow), detail)
