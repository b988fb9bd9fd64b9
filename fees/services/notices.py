"""Telling the council's TSOs that something waits for them (SAP 66(1), 66(5))."""

from collections.abc import Iterable

from sap.documents.mail.services import notify_party
from sap.registry.models import Tso


def tell(tsos: Iterable[str], subject: str, text: str, key: str) -> None:
    body = f"{text}\n\nYour member of the SAP council finds it in the admin, under Fee reports.\n"
    for tso in Tso.objects.filter(code__in=list(tsos)).exclude(email=""):
        notify_party(tso, subject, body, key=key)
