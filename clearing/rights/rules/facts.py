"""What is known of one direction's rights. Time is in hours; `origin` is the file and row of the input.

These tuples are stored as JSON lists in the workings: a new field goes last, with a default.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sap.core.direction import Direction
from sap.core.money import Cents

BEFORE_NOMINATION, AFTER_NOMINATION, AFTER_FIRMNESS = "before_nomination", "after_nomination", "after_firmness"
SECURITY, FORCE_MAJEURE, EMERGENCY = "security", "force_majeure", "emergency"


class Lot(NamedTuple):
    """MW of one original auction that a participant gains, or gives up if negative."""

    participant: str
    start: int
    end: int
    mw: int
    auction: str
    price: Cents
    event: str = "award"  # or return, transfer
    origin: str = ""


class Use(NamedTuple):
    participant: str
    start: int
    end: int
    mw: int
    origin: str = ""
    curtailment: str = ""  # for what a TSO or a returner has under one curtailment
    price: Cents = 0  # for returned rights: that of their original auction


class Cut(NamedTuple):
    code: str
    start: int
    end: int
    remaining_mw: int
    reason: str
    stage: str
    invoked_by: str
    origin: str = ""


class Series(NamedTuple):
    """One direction of a rights document."""

    direction: Direction
    right: str  # PTR or FTR
    mw: list[int]  # for each hour of the day


@dataclass
class DirectionRights:
    lots: list[Lot] = field(default_factory=list)
    nominations: list[Use] = field(default_factory=list)
    curtailments: list[Cut] = field(default_factory=list)  # in the order in which they apply
    curtailed_nominations: list[Use] = field(default_factory=list)  # as the TSOs sent them, SAP 44(3)
    returned: list[Use] = field(default_factory=list)  # returned too late to lapse, HAR 57(10)
    reserved: list[Use] = field(default_factory=list)  # for balancing, HAR 45(5)
    unoffered: list[Cut] = field(default_factory=list)  # free rights that day-ahead did not take, HAR 57(7)
    suspended: list[Use] = field(default_factory=list)  # hours without remuneration, HAR 71

    def to_json(self) -> dict[str, list[Any]]:
        return {name: rows for name, rows in vars(self).items() if rows}

    @classmethod
    def from_json(cls, data: Mapping[str, list[Any]]) -> "DirectionRights":
        kinds: dict[str, Any] = {"lots": Lot, "curtailments": Cut, "unoffered": Cut}
        return cls(**{name: [kinds.get(name, Use)(*row) for row in rows] for name, rows in data.items()})
