"""A border taken one way."""

from typing import NamedTuple


class Direction(NamedTuple):
    """Sorts by (from, to), the order in which ties between directions are settled."""

    from_zone: str
    to_zone: str
    border: str

    def __str__(self) -> str:
        return f"{self.from_zone}→{self.to_zone}"
