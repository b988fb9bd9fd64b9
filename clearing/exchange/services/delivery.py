"""A received document, as the services that act on it see it."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from clearing.exchange.cim.codes import Reason
from sap.core.errors import Problem, Refusal
from sap.files.loader import load_rows
from sap.files.reading.xml import Element
from sap.registry.models import Participant


class Rejection(Refusal):
    """A refusal with its reason code for the acknowledgement."""

    def __init__(self, code: Reason, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.code = code


@contextmanager
def rejecting(code: Reason) -> Iterator[None]:
    """Gives another service's refusal its code. The rows that it names are not the document's lines, so they go."""
    try:
        yield
    except Refusal as refusal:
        problems = dict.fromkeys(replace(problem, row=None, column="") for problem in refusal.problems)
        raise Rejection(code, list(problems)) from None


@dataclass(frozen=True)
class Delivery:
    file: str
    document: Element
    earlier: Element | None  # the last accepted revision
    participant: Participant
    by_staff: bool  # then it counts as a loaded table does, and the participant's deadlines do not apply
    user: Any
    now: datetime

    def rejection(self, cause: str, remedy: str, code: Reason = Reason.AGAINST_MARKET_RULES) -> Rejection:
        return Rejection(code, [Problem(cause, remedy, self.file)])

    def load(self, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
        with rejecting(Reason.AGAINST_MARKET_RULES):
            load_rows({table: rows}, source=self.file, user=self.user, now=self.now)
