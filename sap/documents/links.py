"""The addresses of a document and its amounts, in the admin or the portal, whichever the user works in."""

from typing import Any

from django.contrib.admin.utils import quote
from django.urls import reverse

from sap.web.access import has_role
from sap.web.roles import STAFF


def _site(user: Any) -> str:
    return "admin" if has_role(user, STAFF) else "portal"


def document_url(user: Any, number: str) -> str:
    if has_role(user, STAFF):
        return reverse("admin:documents_document_change", args=[quote(number)])
    return reverse("portal:document", args=[number])


def file_url(user: Any, number: str, extension: str) -> str:
    return reverse(f"{_site(user)}:document_file", args=[number, extension])


def amount_url(user: Any, number: str, key: str) -> str:
    """Where the amount opens into how it came about."""
    return reverse(f"{_site(user)}:explain_amount", args=[number, key])


def line_url(user: Any, number: str, position: int, part: str = "") -> str:
    return amount_url(user, number, f"line-{position}" + (f"-{part}" if part else ""))
