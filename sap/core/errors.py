"""How the product says no: with the place, the cause and the remedy."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    cause: str
    remedy: str = ""
    file: str = ""
    row: int | None = None
    column: str = ""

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
