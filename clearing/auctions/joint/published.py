"""Reading a published certificate: what it says of a direction, and the same auction cleared again."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from clearing.auctions.joint import Certificate, Cnec, Crossing, JointBid, Limit, clear_jointly
from sap.core.direction import Direction
from sap.core.money import Cents, plain, split


@dataclass(frozen=True)
class PricePart:
    """What one full constraint adds to a direction's price."""

    kind: str
    name: str
    capacity_mw: float
    load: float
    shadow_price_cents: float
    cents: Cents


def direction_of(row: dict[str, Any]) -> Direction:
    return Direction(row["from"], row["to"], row["border"])


def price_parts(certificate: Certificate) -> dict[Direction, list[PricePart]]:
    """Each price in whole cents that add up to it, the greatest part first (SAP 39(16))."""
    return {direction_of(row): _parts(row, certificate["constraints"]) for row in certificate["directions"]}


def _parts(row: dict[str, Any], constraints: list[dict[str, Any]]) -> list[PricePart]:
    exact = sorted(row["price_parts"], key=lambda part: -part["cents"])
    cents = split(row["price_cents"], {f"{rank:06}": part["cents"] for rank, part in enumerate(exact)})
    return [
        PricePart(each["kind"], each["name"], each["capacity_mw"], part["load"], each["shadow_price_cents"], share)
        for part, share in zip(exact, cents.values(), strict=True)
        for each in [constraints[part["constraint"]]]
    ]


def differences_on_clearing_again(certificate: Certificate) -> Iterator[str]:
    """The certificate shows that the result is an optimum; this shows that the tie rules pick it (SAP 39(1)(c))."""
    rows = {direction_of(row): row for row in certificate["directions"]}
    directions = list(rows)
    offers: dict[Direction, int | None] = dict.fromkeys(rows)
    limits, cnecs = [], []
    for each in certificate["constraints"]:
        if each["kind"] == "cnec":
            ptdfs = dict(zip(certificate["hubs"], each["ptdfs"], strict=True))
            cnecs.append(Cnec(each["name"], each["margin_mw"], ptdfs))
        elif each["kind"] == "limit":
            limits.append(Limit(each["name"], each["margin_mw"], [directions[member] for member in each["members"]]))
        else:
            offers |= {directions[member]: each["margin_mw"] for member in each["members"]}
    result = clear_jointly(
        [JointBid(key, *bid) for key, row in rows.items() for bid in zip(row["bid_cents"], row["bid_mw"], strict=True)],
        offers,
        limits,
        cnecs,
        {key: Crossing(row["from_hub"], row["to_hub"], row["loss"]) for key, row in rows.items()},
        {key: row["returned_mw"] for key, row in rows.items()},
    )
    for key, row in rows.items():
        if (result.mw[key], result.prices[key]) != (row["whole_mw"], row["price_cents"]):
            yield (
                f"{key}: the rules give {result.mw[key]} MW at {plain(result.prices[key])}, "
                f"not {row['whole_mw']} MW at {plain(row['price_cents'])}."
            )
