from fees.models.council import Answer, Approval, Ballot, Discrepancy, Outcome, Submission, Vote
from fees.models.inputs import (
    BudgetedCost,
    CostPool,
    DriverUnits,
    FeeTask,
    FeeYear,
    PoolMember,
    Population,
    RealisedCost,
    TaskBorder,
    VotingShare,
)
from fees.models.results import FeeLine, PoolSharing, Report

__all__ = [
    "Answer",
    "Approval",
    "Ballot",
    "BudgetedCost",
    "CostPool",
    "Discrepancy",
    "DriverUnits",
    "FeeLine",
    "FeeTask",
    "FeeYear",
    "Outcome",
    "PoolMember",
    "PoolSharing",
    "Population",
    "RealisedCost",
    "Report",
    "Submission",
    "TaskBorder",
    "Vote",
    "VotingShare",
]
