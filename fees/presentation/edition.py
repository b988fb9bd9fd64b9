"""A report as its document holds it. Nothing here reads today's inputs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from fees.rules.basis import Basis
from fees.rules.calculation import Calculation, calculate


class Baseline(NamedTuple):
    label: str
    calculation: Calculation


@dataclass(frozen=True)
class Edition:
    content: dict[str, Any]

    @cached_property
    def calculation(self) -> Calculation:
        return calculate(Basis.from_json(self.content["basis"]))

    @cached_property
    def last_year(self) -> Baseline | None:
        return self._baseline("last_year")

    @cached_property
    def amends(self) -> Baseline | None:
        return self._baseline("amends")

    def _baseline(self, name: str) -> Baseline | None:
        found = self.content[name]
        return Baseline(found["label"], calculate(Basis.from_json(found["basis"]))) if found else None

    @property
    def names(self) -> dict[str, str]:
        return {code: tso["name"] for code, tso in self.content["tsos"].items()}
