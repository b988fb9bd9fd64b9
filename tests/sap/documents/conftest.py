from datetime import date
from decimal import Decimal

import pytest

from sap.documents.issuing import Draft
from sap.documents.kinds import KINDS, DocumentKind
from sap.documents.pdf import document_pdf
from sap.registry.models import Operator, Participant

LETTER = DocumentKind("test_letter", "Letter", "TEST", "reports", {"pdf": f"{__name__}.letter_pdf"})


def letter_pdf(document):
    return document_pdf(document, "documents/base.html")


@pytest.fixture
def letter(db, monkeypatch):
    """Makes drafts of a plain letter to an invented participant."""
    monkeypatch.setattr(KINDS, "_items", [*KINDS, LETTER])
    Operator.objects.create(name="Example Allocation Office S.A.", country="LU", email="settlement@example.org")

    def draft(key="first", **details):
        details = {"name": "Černý Důl s.r.o.", "country": "CZ", "email": "p01@example.org"} | details
        party, _ = Participant.objects.update_or_create(code="P01", defaults=details | {"vat_percent": Decimal(0)})
        return Draft(key, LETTER.name, party, date(2025, 1, 1), date(2025, 1, 15), {})

    return draft
