from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver

from sap.documents.issuing import documents_issued
from sap.documents.mail.services import mail_documents
from sap.documents.models import Document


@receiver(documents_issued)
def mail_issued_documents(documents: Sequence[Document], notify: bool, **_: Any) -> None:
    if notify:
        mail_documents(documents)
