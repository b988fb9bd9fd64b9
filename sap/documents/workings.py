"""Keeping and reading the workings behind issued amounts."""

import json
import zlib
from typing import Any

from sap.core.digests import canonical, sha256
from sap.documents.models import Workings


def keep(content: Any) -> str:
    """Stores JSON content once, however often it is kept, and gives its digest."""
    data = canonical(content)
    digest = sha256(data)
    if not Workings.objects.filter(digest=digest).exists():
        Workings.objects.create(digest=digest, compressed=zlib.compress(data, 1))
    return digest


def recall(digest: str) -> Any:
    return json.loads(zlib.decompress(Workings.objects.get(digest=digest).compressed))
