"""A write that carries an Idempotency-Key happens once. Its answer is stored in the same transaction."""

import json
from collections.abc import Callable
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from rest_framework import status
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from sap.core.digests import sha256
from sap.core.errors import Refusal
from sap.database.locking import writing
from sap.web.models import Receipt

HEADER = "Idempotency-Key"
LONGEST_KEY = 200


def _comparable(value: Any) -> str:
    if not isinstance(value, UploadedFile):
        return str(value)
    digest = sha256(value.read())
    value.seek(0)
    return f"{value.name} {digest}"


def _digest(request: Request) -> str:
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    return sha256(
        json.dumps([request.method, request.get_full_path(), data], sort_keys=True, default=_comparable).encode()
    )


def once(handler: Callable[..., Any], request: Request, *arguments: Any, **options: Any) -> Any:
    user: Any = request.user
    key, digest = request.headers[HEADER], _digest(request)
    if not 0 < len(key) <= LONGEST_KEY:
        raise Refusal(f"The {HEADER} has {len(key)} characters.", f"Give 1 to {LONGEST_KEY}.")
    with writing():
        receipt = Receipt.objects.filter(user=user, key=key).first()
        if receipt and receipt.request_digest != digest:
            return Response({"detail": f"This {HEADER} was used for another request."}, status.HTTP_409_CONFLICT)
        if receipt:
            return Response(json.loads(receipt.body or "null"), receipt.status, headers={"Idempotent-Replay": "true"})
        try:
            response = handler(request, *arguments, **options)
        except Refusal as refusal:
            refused = refusal  # raised after the commit, so that any record of it stays
        else:
            if isinstance(response, Response) and status.is_success(response.status_code):
                body = JSONRenderer().render(response.data).decode()
                Receipt.objects.create(
                    user=user, key=key, request_digest=digest, status=response.status_code, body=body
                )
            return response
    raise refused
