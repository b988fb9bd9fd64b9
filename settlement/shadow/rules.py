"""Setting a party's own figures against the issued ones, at the level of detail that the party gave."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from sap.core.money import Cents

AGREES, DIFFERS, OPPOSITE_SIGN, ONLY_OWN, ONLY_ISSUED = "agrees", "differs", "opposite_sign", "only_own", "only_issued"


class Key(NamedTuple):
    """`kind` is an invoice line's kind, or a statement's column."""

    delivery_month: str = ""
    border: str = ""
    kind: str = ""
    auction: str = ""
    from_zone: str = ""
    to_zone: str = ""

    def within(self, detail: Collection[str]) -> "Key":
        return Key(**{name: value for name, value in self._asdict().items() if name in detail})


class Own(NamedTuple):
    key: Key
    amount: Cents
    row: int


class Issued(NamedTuple):
    key: Key
    amount: Cents
    number: str
    position: int
    column: str = ""  # of a statement's line


@dataclass
class Match:
    key: Key
    own_rows: list[Own] = field(default_factory=list)
    lines: list[Issued] = field(default_factory=list)

    @property
    def own(self) -> Cents:
        return sum(row.amount for row in self.own_rows)

    @property
    def issued(self) -> Cents:
        return sum(line.amount for line in self.lines)

    @property
    def difference(self) -> Cents:
        return self.issued - self.own

    @property
    def verdict(self) -> str:
        if not self.difference:
            return AGREES
        if not self.lines or not self.own_rows:
            return ONLY_ISSUED if self.lines else ONLY_OWN
        return OPPOSITE_SIGN if self.own == -self.issued else DIFFERS


def match(own: Iterable[Own], issued: Iterable[Issued], detail: Collection[str]) -> list[Match]:
    """Whatever shares a key is summed. The largest differences come first."""
    found: dict[Key, tuple[list[Own], list[Issued]]] = defaultdict(lambda: ([], []))
    for row in own:
        found[row.key.within(detail)][0].append(row)
    for line in issued:
        found[line.key.within(detail)][1].append(line)
    matches = (Match(key, *sides) for key, sides in found.items())
    return sorted(matches, key=lambda one: (-abs(one.difference), one.key))
