"""The one XML parser: no DTD, so no entity or external reference is ever resolved, and limits on size and depth."""

import io
import re
from collections.abc import Callable
from typing import IO, TYPE_CHECKING, TypeAlias
from xml.parsers import expat

from sap.core.errors import Problem, Refusal
from sap.files.reading import limits
from sap.files.reading.encodings import decode_as, opening, unicode_form
from sap.files.sheets import Blob

if TYPE_CHECKING:
    from lxml.etree import _Element

    Element: TypeAlias = _Element
else:
    Element = object  # lxml is imported only once there is XML to parse

_PROLOG = re.compile(r"\s*(?:<\?.*?\?>|<!--.*?-->)", re.DOTALL)
_ROOT = re.compile(r"\s*<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([\w.-]+)", re.IGNORECASE)
_DECLARED = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
_REMEDY = "Download or export the file again."


def root_name(blob: Blob) -> str:
    """The root element's name without its namespace, or "" if this is not XML. Reads only the start of the file."""
    head, position = opening(blob), 0
    while prolog := _PROLOG.match(head, position):
        position = prolog.end()
    root = _ROOT.match(head, position)
    return root[1] if root else ""


def parse_xml(blob: Blob) -> Element:
    """The root element. Tags keep their namespaces, and each element knows its `sourceline`."""
    from lxml import etree

    limits.check_size(blob.name, len(blob.data), limits.DOCUMENT_BYTES)
    declared = _DECLARED.match(opening(blob))
    # A file saved again keeps its declaration, so its bytes are believed first.
    stated = declared[1] if declared and not declared[1].lower().startswith("utf") else "utf-8"
    text = decode_as(blob, unicode_form(blob.data) or stated)
    data = re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", text).encode(errors="replace")
    if data.count(b"<") - data.count(b"</") + data.count(b"=") > limits.DOCUMENT_ELEMENTS:
        raise limits.LimitExceeded(blob.name, f"{limits.DOCUMENT_ELEMENTS:,} XML elements and attributes")
    stream_xml(io.BytesIO(data), blob.name)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise Refusal(Problem(f"The XML is not well-formed: {error.msg}.", _REMEDY, blob.name, error.lineno)) from None


def stream_xml(
    source: IO[bytes],
    file: str,
    start: Callable[[str, dict[str, str]], None] = lambda name, attributes: None,
    end: Callable[[str], None] = lambda name: None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Calls back for each tag, without its prefix, and holds none of the document in memory."""
    parser = expat.ParserCreate()
    depth = 0

    def enter(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.XML_DEPTH:
            raise limits.LimitExceeded(file, f"{limits.XML_DEPTH} levels of XML depth", parser.CurrentLineNumber)
        start(name.rpartition(":")[2], attributes)

    def leave(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(name.rpartition(":")[2])

    def refuse_doctype(*_: object) -> None:
        cause = "The XML has a DOCTYPE; entities and external references are never resolved."
        raise Refusal(Problem(cause, "Remove the DOCTYPE.", file, parser.CurrentLineNumber))

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse_doctype
    try:
        fed = 0
        while chunk := source.read(limits.MB):
            parser.Parse(chunk)
            fed += len(chunk)
            if fed - parser.CurrentByteIndex > 4 * limits.MB:
                raise limits.LimitExceeded(file, "4 MB for one XML tag")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = f"The XML is not well-formed: {expat.ErrorString(error.code)}."
        raise Refusal(Problem(cause, _REMEDY, file, error.lineno)) from None


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def children(element: Element, path: str) -> list[Element]:
    """The elements at a path such as "Period/Point", in any namespace."""
    found = [element]
    for name in path.split("/"):
        found = [child for parent in found for child in parent.iterchildren("{*}" + name)]
    return found


def text_at(element: Element, path: str) -> str:
    """The trimmed text of the first element at the path, or ""."""
    found = children(element, path)
    return (found[0].text or "").strip() if found else ""


def refusal_at(element: Element, file: str, cause: str, remedy: str = "") -> Refusal:
    return Refusal(Problem(cause, remedy, file, line_of(element)))


def line_of(element: Element) -> int:
    return element.sourceline or 0  # type: ignore[return-value]


def required_text(element: Element, path: str, file: str) -> str:
    """The text of the one element at the path."""
    found = children(element, path)
    if len(found) > 1:
        raise refusal_at(found[1], file, f"{local_name(element)} has more than one {path}.", "Keep one.")
    if not found or not (text := (found[0].text or "").strip()):
        raise refusal_at(element, file, f"{local_name(element)} has no {path}.", "Add it.")
    return text
