"""How the product says no: with the place, the cause and the remedy."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff]")


def printable(text: str) -> str:
    """Messages quote bad input, and neither a terminal nor PostgreSQL takes every character."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


@dataclass(frozen=True)
class Problem:
    cause: str
    remedy: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""

    def __post_init__(self) -> None:
        for name in ("cause", "remedy", "file", "column"):
            object.__setattr__(self, name, printable(str(getattr(self, name))))

    @property
    def place(self) -> str:
        parts = [self.file, f"row {self.row}" if self.row else "", f"column {self.column}" if self.column else ""]
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        text = " ".join(part for part in (self.cause, self.remedy) if part)
        return f"{self.place}: {text}" if self.place else text


class Refusal(Exception):
    """Bad or missing input. Commands, pages and the API show it as a message, never as a traceback."""

    def __init__(self, problems: str | Problem | Iterable[Problem], remedy: str = "") -> None:
        if isinstance(problems, str):
            problems = Problem(problems, remedy)
        self.problems: list[Problem] = [problems] if isinstance(problems, Problem) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)
