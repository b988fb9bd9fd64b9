"""A result together with all that is needed to prove it optimal, as JSON data that names no bidder (SAP 39(16))."""

from math import floor
from typing import Any

import numpy as np

from clearing.auctions.joint.checker import CENTS_NOISE, FORMAT, MW_NOISE
from clearing.auctions.joint.problem import Auction, Floats
from clearing.auctions.joint.terms import Certificate


def write(auction: Auction, quantities: Floats, shadow_prices: Floats) -> Certificate:
    return {
        "format": FORMAT,
        "hubs": list(auction.hubs),
        "directions": [_direction(auction, column, mw, shadow_prices) for column, mw in enumerate(quantities.tolist())],
        "constraints": _constraints(auction, quantities, shadow_prices),
    }


def _direction(auction: Auction, column: int, mw: float, shadow_prices: Floats) -> dict[str, Any]:
    direction, way, loads = auction.directions[column], auction.crossings[column], auction.loads[:, column]
    parts = loads * shadow_prices
    price = float(parts.sum())
    return {
        "from": direction.from_zone,
        "to": direction.to_zone,
        "border": direction.border,
        "from_hub": way.from_hub,
        "to_hub": way.to_hub,
        "loss": float(way.loss),
        "returned_mw": int(auction.returned[column]),
        "bid_cents": auction.curves[column].bids[:, 0].tolist(),
        "bid_mw": auction.curves[column].bids[:, 1].tolist(),
        "unrounded_mw": mw,
        "whole_mw": floor(mw + MW_NOISE),
        "unrounded_price_cents": price,
        "price_cents": floor(price + 0.5 + CENTS_NOISE),
        "price_parts": [
            {"constraint": row, "load": float(loads[row]), "cents": float(parts[row])}
            for row in np.flatnonzero(parts).tolist()
        ],
    }


def _constraints(auction: Auction, quantities: Floats, shadow_prices: Floats) -> list[dict[str, Any]]:
    figures = (auction.margins, auction.capacities, auction.loads @ quantities, shadow_prices)
    members = [np.flatnonzero(loads).tolist() for loads in auction.loads[: len(auction.names) - len(auction.ptdfs)]]
    return [
        {
            "kind": kind,
            "name": name,
            "ptdfs" if kind == "cnec" else "members": definition,
            "margin_mw": margin,
            "capacity_mw": capacity,
            "flow_mw": flow,
            "shadow_price_cents": price,
        }
        for kind, name, definition, margin, capacity, flow, price in zip(
            auction.kinds,
            auction.names,
            members + auction.ptdfs.tolist(),
            *(column.tolist() for column in figures),
            strict=True,
        )
    ]
