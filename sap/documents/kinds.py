"""The kinds of document. An app registers its own in its `kinds` module."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sap.hooks import Hook


@dataclass(frozen=True)
class DocumentKind:
    name: str
    title: str
    prefix: str  # of its numbers, which run without a gap through each year; up to 6 capital letters
    folder: str  # in an export: invoices, statements or reports
    # By file extension, the dotted path of a function from a Document to bytes. Paths keep heavy imports late.
    renderers: Mapping[str, str] = field(default_factory=dict)
    exported: tuple[str, ...] = ("pdf",)  # the extensions that `sap export` writes; the others are made on request


KINDS: Hook[DocumentKind] = Hook("kinds")


def kind_named(name: str) -> DocumentKind:
    return {kind.name: kind for kind in KINDS}[name]
