"""Proves a published result optimal by arithmetic alone: no solver, and no code shared with the clearing.

If the quantities fit every constraint, no allocation that fits can be worth more than the bound which the shadow
prices give. So a result that reaches this bound is optimal (SAP 39(4), 39(16)).
"""

from collections.abc import Iterator
from math import floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

FORMAT = "sap-joint-auction/1"

# What rounding disregards as solver noise.
MW_NOISE = 1e-4
CENTS_NOISE = 1e-4

MW_TOLERANCE = 1e-5
CENTS_TOLERANCE = 1e-5
RELATIVE_TOLERANCE = 1e-9

Record = dict[str, Any]
Floats = NDArray[np.float64]


def check(certificate: Record) -> list[str]:
    """What is wrong with the certificate; nothing if it holds."""
    try:
        if certificate["format"] != FORMAT:
            return [f"Its format is not {FORMAT}."]
        return list(_faults(certificate["hubs"], certificate["directions"], certificate["constraints"]))
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        return [f"It is incomplete or malformed ({type(error).__name__}: {error})."]


def _faults(hubs: list[str], directions: list[Record], constraints: list[Record]) -> Iterator[str]:
    loads = _loads(hubs, directions, constraints)
    shadow_prices = _column(constraints, "shadow_price_cents")
    capacities = _column(constraints, "margin_mw") + loads @ _column(directions, "returned_mw")
    flows = loads @ _column(directions, "unrounded_mw")
    wanted = loads @ np.array([sum(direction["bid_mw"]) for direction in directions])
    tests = {
        "is exceeded": flows <= capacities + MW_TOLERANCE,
        "has a negative shadow price": shadow_prices >= 0,
        "has a shadow price but is not full": (shadow_prices == 0) | (flows >= capacities - MW_TOLERANCE),
        "has a shadow price though all bids would fit": (shadow_prices == 0) | (wanted > capacities),
        "states a wrong capacity": np.abs(_column(constraints, "capacity_mw") - capacities) <= MW_TOLERANCE,
        "states a wrong flow": np.abs(_column(constraints, "flow_mw") - flows) <= MW_TOLERANCE,
    }
    for fault, passed in tests.items():
        yield from (f"Constraint {constraints[row]['name']} {fault}." for row in np.flatnonzero(~passed))

    value, bound = 0.0, float(shadow_prices @ capacities)
    for direction, direction_loads in zip(directions, loads.T, strict=True):
        prices, asked = np.array(direction["bid_cents"], dtype=float), np.array(direction["bid_mw"], dtype=float)
        price = float(direction_loads @ shadow_prices)
        for fault in _direction_faults(direction, price, prices, asked, direction_loads, shadow_prices):
            yield f"{direction['from']}→{direction['to']}: {fault}."
        value += prices @ (direction["unrounded_mw"] - (asked.cumsum() - asked)).clip(0, asked)
        bound += asked @ (prices - price).clip(min=0)
    if not abs(bound - value) <= 0.01 + RELATIVE_TOLERANCE * value:
        yield f"There is a duality gap: accepted bids are worth {value:.2f} cents an hour; the bound is {bound:.2f}."


def _direction_faults(
    direction: Record, price: float, prices: Floats, asked: Floats, loads: Floats, shadow_prices: Floats
) -> list[str]:
    mw, stated = direction["unrounded_mw"], direction["unrounded_price_cents"]
    tolerance = CENTS_TOLERANCE + RELATIVE_TOLERANCE * abs(price)
    parts = direction["price_parts"]
    rows = [part["constraint"] for part in parts]
    tests = {
        "the bids are not in merit order": (np.diff(prices) <= 0).all() and (asked > 0).all(),
        "the price is not Σ load × shadow price": abs(stated - price) <= tolerance,
        "a bid above the price is refused": mw >= asked[prices > price + tolerance].sum() - MW_TOLERANCE,
        "a bid below the price is accepted": mw <= asked[prices >= price - tolerance].sum() + MW_TOLERANCE,
        "the MW are wrongly rounded": direction["whole_mw"] == floor(mw + MW_NOISE),
        "the price is wrongly rounded": direction["price_cents"] == floor(stated + 0.5 + CENTS_NOISE),
        "the price is wrongly divided among the constraints": (
            abs(_column(parts, "cents").sum() - price) <= tolerance
            and (np.abs(_column(parts, "cents") - loads[rows] * shadow_prices[rows]) <= tolerance).all()
            and (np.abs(_column(parts, "load") - loads[rows]) <= RELATIVE_TOLERANCE).all()
        ),
    }
    return [fault for fault, passed in tests.items() if not passed]


def _loads(hubs: list[str], directions: list[Record], constraints: list[Record]) -> Floats:
    """Worked out afresh from the PTDFs: a direction injects at some hubs and withdraws at others (SAP 40(4), 41)."""
    injections = np.zeros((len(hubs), len(directions)))
    for column, direction in enumerate(directions):
        for side, mw in (("from", 1), ("to", direction["loss"] - 1)):
            if direction[side] in hubs:
                injections[hubs.index(direction[side]), column] += mw
                if virtual_hub := direction[f"{side}_hub"]:
                    injections[hubs.index(virtual_hub), column] -= mw
    loads = np.zeros((len(constraints), len(directions)))
    if cnecs := [row for row, constraint in enumerate(constraints) if constraint["kind"] == "cnec"]:
        flows = np.array([constraints[row]["ptdfs"] for row in cnecs], dtype=float) @ injections
        loads[cnecs] = np.where(flows <= 1e-12, 0, flows)
    for row, constraint in enumerate(constraints):
        if constraint["kind"] != "cnec":
            loads[row, constraint["members"]] = 1
    return loads


def _column(records: list[Record], key: str) -> Floats:
    return np.array([record[key] for record in records], dtype=float)
