"""Acknowledgements (451-1, 8.1), allocation results (451-3, 7.2) and rights documents (451-3, 7.1)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any, NamedTuple
from xml.etree import ElementTree

from clearing.exchange.cim import codes
from clearing.exchange.cim.inbound import Header
from sap.core.market_time import hour_start
from sap.core.money import Cents, plain

_NAMESPACE = "urn:iec62325.351:tc57wg16:"
_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_ID_LENGTH, _PARTY_LENGTH, _REASON_LENGTH = 60, 16, 512

# An element's name, and its text, its Code or its children. One whose content is None is left out.
Node = tuple[str, Any]
Reasons = Sequence[tuple[codes.Reason, str]]


class Code(NamedTuple):
    """A party's or an area's."""

    text: str
    scheme: str = codes.EIC_SCHEME


class Step(NamedTuple):
    """From this hour on, until the next step."""

    hour: int
    mw: int


@dataclass(frozen=True)
class Envelope:
    mrid: str
    sender: Code
    receiver: Code
    created: datetime


@dataclass(frozen=True)
class Rights:
    """A participant's MW on one direction. The zones are EICs."""

    agreement: str
    contract: codes.Contract
    from_zone: str
    to_zone: str
    hours: range
    steps: Sequence[Step]
    price: Cents | None = None


def identifier(text: str) -> str:
    """Within the standard's 60 characters, and still distinct."""
    if len(text) <= _ID_LENGTH:
        return text
    return f"{text[: _ID_LENGTH - 13]}-{sha256(text.encode()).hexdigest()[:12]}"


def acknowledgement(envelope: Envelope, received: Header, reasons: Reasons) -> bytes:
    return _document(
        "Acknowledgement_MarketDocument",
        "451-1:acknowledgementdocument:8:1",
        [
            ("mRID", identifier(envelope.mrid)),
            _created(envelope),
            *_parties(envelope, _trader_role(received)),
            ("received_MarketDocument.mRID", received.mrid[:_ID_LENGTH] or None),
            ("received_MarketDocument.revisionNumber", received.revision_number),
            *_reasons(reasons),
        ],
    )


def allocation_result(envelope: Envelope, auction: str, won: Sequence[Rights], reasons: Reasons) -> bytes:
    series = [
        [
            ("mRID", number),
            ("auction.mRID", identifier(auction)),
            *_business(rights),
            *_agreement(rights),
            ("currency_Unit.name", codes.EURO),
            ("price_Measurement_Unit.name", codes.MEGAWATT_HOUR),
            *_curve(rights),
        ]
        for number, rights in enumerate(won, 1)
    ]
    return _document(
        "AllocationResult_MarketDocument",
        "451-3:allocationresultdocument:7:2",
        [
            *_heading(envelope, codes.DocumentType.ALLOCATION_RESULT, won[0]),
            *_party("subjectParty", envelope.receiver, codes.Role.CAPACITY_TRADER),
            *(("TimeSeries", nodes) for nodes in series),
            *_reasons(reasons),
        ],
    )


def rights_document(envelope: Envelope, held: Sequence[Rights], *, final: bool) -> bytes:
    series = [
        [
            ("mRID", number),
            *_business(rights),
            ("holder_Rights_MarketParticipant.mRID", envelope.receiver),
            *_agreement(rights),
            *_curve(rights),
        ]
        for number, rights in enumerate(held, 1)
    ]
    return _document(
        "Rights_MarketDocument",
        "451-3:rightsdocument:7:1",
        [
            *_heading(envelope, codes.DocumentType.ALLOCATIONS, held[0]),
            ("docStatus", [("value", codes.FINAL if final else codes.PROVISIONAL)]),
            *(("TimeSeries", nodes) for nodes in series),
        ],
    )


def _trader_role(received: Header) -> codes.Role:
    return codes.Role.TRADE_RESPONSIBLE if received.root.startswith("Schedule") else codes.Role.CAPACITY_TRADER


def _heading(envelope: Envelope, kind: codes.DocumentType, first: Rights) -> list[Node]:
    return [
        ("mRID", identifier(envelope.mrid)),
        ("revisionNumber", 1),
        ("type", kind),
        *_parties(envelope, codes.Role.CAPACITY_TRADER),
        _created(envelope),
        ("period.timeInterval", _interval(first.hours)),
        ("domain.mRID", Code(first.from_zone)),
    ]


def _created(envelope: Envelope) -> Node:
    return "createdDateTime", f"{envelope.created.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _parties(envelope: Envelope, receiver_role: codes.Role) -> list[Node]:
    return _party("sender", envelope.sender, codes.Role.ALLOCATOR) + _party(
        "receiver", envelope.receiver, receiver_role
    )


def _party(name: str, party: Code, role: codes.Role) -> list[Node]:
    prefix = f"{name}_MarketParticipant"
    return [(f"{prefix}.mRID", party._replace(text=party.text[:_PARTY_LENGTH])), (f"{prefix}.marketRole.type", role)]


def _interval(hours: range) -> list[Node]:
    return [
        (edge, f"{hour_start(hour):%Y-%m-%dT%H:%MZ}") for edge, hour in (("start", hours.start), ("end", hours.stop))
    ]


def _business(rights: Rights) -> list[Node]:
    return [
        ("businessType", codes.BusinessType.CAPACITY_RIGHTS),
        ("in_Domain.mRID", Code(rights.to_zone)),
        ("out_Domain.mRID", Code(rights.from_zone)),
    ]


def _agreement(rights: Rights) -> list[Node]:
    return [
        ("marketAgreement.mRID", identifier(rights.agreement)),
        ("marketAgreement.type", rights.contract),
        ("quantity_Measurement_Unit.name", codes.MEGAWATT),
    ]


def _curve(rights: Rights) -> list[Node]:
    price = None if rights.price is None else plain(rights.price)
    points = [
        ("Point", [("position", hour - rights.hours.start + 1), ("quantity", mw), ("amount_Price.amount", price)])
        for hour, mw in rights.steps
    ]
    return [
        ("curveType", codes.VARIABLE_BLOCKS),
        ("Period", [("timeInterval", _interval(rights.hours)), ("resolution", "PT60M"), *points]),
    ]


def _reasons(reasons: Reasons) -> list[Node]:
    return [("Reason", [("code", code), ("text", text[:_REASON_LENGTH])]) for code, text in reasons]


def _document(name: str, version: str, nodes: list[Node]) -> bytes:
    root = ElementTree.Element(name, xmlns=_NAMESPACE + version)
    _append(root, nodes)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _append(parent: ElementTree.Element, nodes: list[Node]) -> None:
    for name, content in nodes:
        if isinstance(content, list):
            _append(ElementTree.SubElement(parent, name), content)
        elif isinstance(content, Code):
            ElementTree.SubElement(parent, name, codingScheme=content.scheme).text = _legal(content.text)
        elif content is not None:
            ElementTree.SubElement(parent, name).text = _legal(str(content))


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)
