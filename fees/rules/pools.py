"""The common costs of balancing platforms (HCZCAM 28)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fees.rules.keys import proportions
from sap.core.errors import Refusal
from sap.core.money import Cents, split

BY_COUNTRY, BY_CONSUMPTION, BY_TSO = Fraction(1, 8), Fraction(5, 8), Fraction(2, 8)  # HCZCAM 28(5), 28(6)


class Member(NamedTuple):
    tso: str
    country: str
    consumption_gwh: Decimal


@dataclass(frozen=True)
class PoolShare:
    member: Member
    by_country: Fraction
    by_consumption: Fraction
    by_tso: Fraction
    amount: Cents

    @property
    def ratio(self) -> Fraction:
        return self.by_country + self.by_consumption + self.by_tso


def share_pool(pool: str, amount: Cents, members: Sequence[Member]) -> list[PoolShare]:
    """Splits once, by the sum of the three parts. A country's eighth goes to its TSOs by consumption (28(9))."""
    if not members:
        raise Refusal(f"The pool '{pool}' has no member.", "Add its TSOs to cost_pool_members.")
    if not any(member.consumption_gwh for member in members):
        raise Refusal(f"No member of the pool '{pool}' has any consumption.", "Give it in cost_pool_members.")
    countries = {member.country for member in members}
    of_country: dict[str, Fraction] = {}
    for country in countries:
        of_country |= proportions({m.tso: m.consumption_gwh for m in members if m.country == country})
    of_consumption = proportions({member.tso: member.consumption_gwh for member in members})
    parts = {
        tso: (BY_COUNTRY * of_country[tso] / len(countries), BY_CONSUMPTION * part, BY_TSO / len(members))
        for tso, part in of_consumption.items()
    }
    amounts = split(amount, {tso: sum(three, Fraction()) for tso, three in parts.items()})
    return [PoolShare(member, *parts[member.tso], amounts[member.tso]) for member in sorted(members)]
