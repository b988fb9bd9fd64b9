"""How an amount came about, in a form that the command line, the pages, the API and a spreadsheet all show.

An app explains its own kinds of document in its `explainers` module. An explainer reads only the document and the
workings that it names, never today's inputs, and says nothing of another participant.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from sap.core.money import Cents
from sap.documents.models import Document
from sap.documents.spreadsheets import Table
from sap.hooks import Hook


class Link(NamedTuple):
    """Another amount of the same party: on this document, unless a number is given."""

    key: str
    number: str = ""


@dataclass(frozen=True)
class Step:
    label: str
    formula: str  # with its real numbers; may be empty
    result: str  # with its unit
    article: str = ""
    link: Link | None = None


@dataclass(frozen=True)
class Input:
    name: str
    value: str
    origin: str  # the file and row


@dataclass(frozen=True)
class Chart:
    title: str
    unit: str
    labels: Sequence[str]
    series: Mapping[str, Sequence[Decimal | int | None]]  # one value for each label
    bars: bool = False  # else lines, where each value holds until the next


@dataclass(frozen=True)
class Explanation:
    summary: str  # the rule, in a sentence or two
    article: str
    steps: Sequence[Step] = ()  # the last one arrives at the amount
    inputs: Sequence[Input] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()  # the first adds up to the amount


@dataclass(frozen=True)
class Amount:
    key: str  # unique in its document, and part of a URL: letters, digits, - and _
    label: str
    cents: Cents
    explain: Callable[[], Explanation]  # called only when the amount is opened
    group: str = ""  # the heading that it stands under
    is_total: bool = False


@dataclass(frozen=True)
class Explainer:
    kind: str
    amounts: Callable[[Document], Sequence[Amount]]


EXPLAINERS: Hook[Explainer] = Hook("explainers")
