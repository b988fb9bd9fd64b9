"""Fingerprints of JSON content, the same on every machine and database."""

import hashlib
import json
from typing import Any


def canonical(content: Any) -> bytes:
    return json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def digest(content: Any) -> str:
    return sha256(canonical(content))
