"""The checks behind `sap verify`. An app registers its own in its `audits` module."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from sap.database.locking import snapshot
from sap.hooks import Hook


@dataclass(frozen=True)
class Audit:
    claim: str  # what holds when it finds nothing
    findings: Callable[[], Iterable[str]]


AUDITS: Hook[Audit] = Hook("audits")


def verify() -> dict[str, list[str]]:
    """Each claim with what contradicts it."""
    with snapshot():
        return {audit.claim: list(audit.findings()) for audit in AUDITS}
