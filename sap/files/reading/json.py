"""JSON within the limits, with exact numbers."""

import json
from decimal import Decimal
from typing import Any

from sap.core.errors import Problem, Refusal
from sap.files.reading import limits
from sap.files.reading.encodings import decode, opening
from sap.files.sheets import Blob


def is_json_with(blob: Blob, *keys: str) -> bool:
    """Whether the file starts as JSON and soon names all these keys, in any letter case."""
    head = opening(blob).lower()
    return head.startswith(("[", "{")) and all(f'"{key.lower()}' in head for key in keys)


def parse_json(blob: Blob) -> Any:
    limits.check_size(blob.name, len(blob.data), limits.DOCUMENT_BYTES)
    text, _ = decode(blob)
    if sum(map(text.count, ",[{")) > limits.DOCUMENT_ELEMENTS:
        raise limits.LimitExceeded(blob.name, f"{limits.DOCUMENT_ELEMENTS:,} JSON values")

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for key, value in pairs:
            if record.setdefault(key, value) != value:
                raise Refusal(Problem(f"An object has two values for '{key}'.", "Keep one.", blob.name))
        return record

    try:
        return json.loads(text, parse_float=Decimal, parse_int=Decimal, parse_constant=str, object_pairs_hook=once_each)
    except json.JSONDecodeError as error:
        cause, row = f"The JSON is not well-formed: {error.msg}.", error.lineno
    except (RecursionError, ArithmeticError):
        cause, row = "The JSON is nested too deeply, or has a number out of all range.", None
    raise Refusal(Problem(cause, "Download the file again.", blob.name, row))
