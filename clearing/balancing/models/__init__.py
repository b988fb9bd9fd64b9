from clearing.balancing.models.inputs import (
    BalancingTerms,
    DayAheadCapacity,
    DayAheadCnec,
    EnergyBid,
    ProcurementLimit,
    ReserveBid,
    ReserveDemand,
    ReserveUse,
    SharingAgreement,
)
from clearing.balancing.models.results import (
    AcceptedBid,
    AllocationNotice,
    BalancingDay,
    CapacitySplit,
    ForecastValidation,
    ReservedCapacity,
    ZoneResult,
)

__all__ = [
    "AcceptedBid",
    "AllocationNotice",
    "BalancingDay",
    "BalancingTerms",
    "CapacitySplit",
    "DayAheadCapacity",
    "DayAheadCnec",
    "EnergyBid",
    "ForecastValidation",
    "ProcurementLimit",
    "ReserveBid",
    "ReserveDemand",
    "ReserveUse",
    "ReservedCapacity",
    "SharingAgreement",
    "ZoneResult",
]
