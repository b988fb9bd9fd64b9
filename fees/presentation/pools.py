"""The tables of a cost pool's report."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from fees.presentation.grid import Grid, money, signed
from fees.rules.figures import as_percent
from fees.services.pools import shares_in
from sap.documents.wording import figure

PARTS = ("by_country", "by_consumption", "by_tso", "ratio")


def pool_grids(content: Mapping[str, Any]) -> Iterator[Grid]:
    shares = shares_in(content)
    rows = [
        [
            share.member.tso,
            share.member.country,
            figure(share.member.consumption_gwh),
            *(as_percent(getattr(share, part)) for part in PARTS),
            money(share.amount),
        ]
        for share in shares
    ]
    total = [
        "Total",
        str(len({share.member.country for share in shares})),
        figure(sum(share.member.consumption_gwh for share in shares)),
        *(as_percent(sum((getattr(share, part) for share in shares), Fraction())) for part in PARTS),
        money(content["amount"]),
    ]
    columns = ["TSO", "Country", "GWh", "By country", "By consumption", "By TSO", "Ratio", "Share"]
    note = (
        "1/8 goes equally to the countries, and within a country by consumption; 5/8 by consumption; "
        "2/8 equally to the TSOs (HCZCAM 28(5), 28(6), 28(9)). In euros, without VAT."
    )
    yield Grid("Shares", columns, rows, total, note, 2)
    if before := content["before"]:
        now = content["shares"]
        pairs = {tso: (before.get(tso, 0), now.get(tso, 0)) for tso in sorted(before | now)}
        pairs_total = sum(before.values()), content["amount"]
        *rows, total = (
            [name, money(old), money(new), signed(new - old)]
            for name, (old, new) in (*pairs.items(), ("Total", pairs_total))
        )
        note = "All costs to date are split again (HCZCAM 28(10), 28(11)). A negative difference is paid back."
        yield Grid(
            "Redistribution", ["TSO", f"Version {content['version'] - 1}", "Now", "Difference"], rows, total, note
        )
