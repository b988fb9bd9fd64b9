from clearing.rights.models.inputs import (
    BalancingReservation,
    CurtailedNomination,
    Curtailment,
    DayAheadShortfall,
    Nomination,
    Return,
    Transfer,
)
from clearing.rights.models.messages import CurtailmentRequest, Notice, RightsDocument, TransferRequest

__all__ = [
    "BalancingReservation",
    "CurtailedNomination",
    "Curtailment",
    "CurtailmentRequest",
    "DayAheadShortfall",
    "Nomination",
    "Notice",
    "Return",
    "RightsDocument",
    "Transfer",
    "TransferRequest",
]
