from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from sap.documents.issuing import documents_issued
from sap.documents.models import Document
from settlement.payments.services.items import open_items


@receiver(documents_issued)
def open_issued_documents(documents: Sequence[Document], **_: Any) -> None:
    open_items(documents)
