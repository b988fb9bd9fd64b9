"""The council's decisions: unanimity twice, then the qualified majority (SAP 6(7), FCA 4(2))."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sap.core.errors import Problem, Refusal

FIRST_ROUND, SECOND_ROUND, MAJORITY_ROUND = 1, 2, 3
STATES_NEEDED = Fraction(55, 100)
POPULATION_NEEDED = Fraction(65, 100)
STATES_TO_BLOCK = 4


class Seat(NamedTuple):
    tso: str
    country: str
    power: Fraction = Fraction(0)  # its part of its state's one vote
    population: int = 0  # of the whole state


@dataclass(frozen=True)
class Majority:
    states_for: Fraction
    states: Fraction
    population_for: Fraction
    population: Fraction

    @property
    def states_part(self) -> Fraction:
        return self.states_for / self.states

    @property
    def population_part(self) -> Fraction:
        return self.population_for / self.population

    @property
    def states_withholding(self) -> Fraction:
        return self.states - self.states_for

    @property
    def meets_thresholds(self) -> bool:
        return self.states_part >= STATES_NEEDED and self.population_part >= POPULATION_NEEDED

    @property
    def reached(self) -> bool:
        """Without a blocking minority it is deemed reached, unless nobody at all is in favour."""
        return self.meets_thresholds or (self.states_for > 0 and self.states_withholding < STATES_TO_BLOCK)


def weighted_seats(
    countries: Mapping[str, str], populations: Mapping[str, int | None], powers: Mapping[str, Fraction]
) -> list[Seat]:
    """One vote a state, divided among its TSOs as the state says, else equally. None marks a non-member state."""
    seats, problems = [], []
    for country in sorted(set(countries.values())):
        tsos = sorted(tso for tso in countries if countries[tso] == country)
        parts = {tso: powers.get(tso, Fraction(0)) for tso in tsos}
        if not powers.keys() & set(tsos):
            parts = dict.fromkeys(tsos, Fraction(1, len(tsos)))
        if country not in populations:
            problems.append(Problem(f"The population of {country} is not known.", "Add it to the table populations."))
        elif sum(parts.values()) != 1:
            cause = f"The voting shares of {', '.join(tsos)} add up to {sum(parts.values())} of {country}'s vote."
            problems.append(Problem(cause, "Make them add up to the whole in the table voting_shares."))
        elif population := populations[country]:
            seats += [Seat(tso, country, parts[tso], population) for tso in tsos]
        else:
            seats += [Seat(tso, country) for tso in tsos]
    if problems:
        raise Refusal(problems)
    if not any(seat.power for seat in seats):
        raise Refusal("No member of the council is in a Member State.", "Correct the table populations.")
    return seats


def majority(seats: Sequence[Seat], in_favour: Collection[str]) -> Majority:
    supporters = [seat for seat in seats if seat.tso in in_favour]
    return Majority(
        sum((seat.power for seat in supporters), Fraction()),
        sum((seat.power for seat in seats), Fraction()),
        sum((seat.power * seat.population for seat in supporters), Fraction()),
        sum((seat.power * seat.population for seat in seats), Fraction()),
    )


def passes(round_: int, seats: Sequence[Seat], in_favour: Collection[str]) -> bool:
    """Abstention and silence are not consent."""
    if round_ == MAJORITY_ROUND:
        return majority(seats, in_favour).reached
    return all(seat.tso in in_favour for seat in seats)


def is_certain(round_: int, seats: Sequence[Seat], in_favour: Collection[str], voted: Collection[str]) -> bool:
    """Whether the votes still to come cannot change the result."""
    at_best = {*in_favour, *(seat.tso for seat in seats if seat.tso not in voted)}
    return passes(round_, seats, in_favour) == passes(round_, seats, at_best)


def next_round(last_failed: int | None) -> int:
    """After a failed qualified majority, a new proposal starts from the beginning."""
    return FIRST_ROUND if last_failed in (None, MAJORITY_ROUND) else last_failed + 1
