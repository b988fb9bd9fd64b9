"""Putting mail into the outbox, inside the transaction that causes it."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string

from sap.documents.kinds import kind_named
from sap.documents.mail.models import Mail
from sap.documents.mail.sending import send_queued
from sap.documents.models import Document
from sap.registry.models import Participant, Party, Tso
from sap.tasks import in_background

ABANDONED_AFTER = timedelta(hours=1)  # a sender that has been silent for so long was killed


def notify_party(party: Party, subject: str, body: str, *, key: str, document: Document | None = None) -> None:
    """Mails plain text to the party's financial contact, once for each key, with the document's files if given."""
    participant = party if isinstance(party, Participant) else None
    tso = party if isinstance(party, Tso) else None
    key = f"{party.ledger_key} {key}"
    _post([Mail(key=key, participant=participant, tso=tso, subject=subject, body=body, document=document)])


def mail_documents(documents: Sequence[Document]) -> None:
    """HAR 65(4). A part travels with the document that it is part of."""
    _post(_covering_mail(document) for document in documents if document.party_code and not document.part_of_id)


def retry(mails: QuerySet[Mail], now: datetime) -> int:
    """Sends again those of them that failed or whose sender died, and says how many."""
    abandoned = Q(status=Mail.Status.SENDING, last_attempt__lt=now - ABANDONED_AFTER)
    unsent = Q(status__in=[Mail.Status.NEW, Mail.Status.QUEUED, Mail.Status.FAILED])
    count = mails.filter(unsent | abandoned).update(status=Mail.Status.NEW)
    _send_after_commit()
    return count


def _covering_mail(document: Document) -> Mail:
    title = kind_named(document.kind).title
    context = {"document": document, "title": title, "balance": abs(document.total)}
    return Mail(
        key=f"document {document.number}",
        participant_id=document.participant_id,
        tso_id=document.tso_id,
        document=document,
        subject=f"{title} {document.number} from {document.content['issuer']['name']}",
        body=render_to_string("mail/document.txt", context),
    )


def _post(mails: Iterable[Mail]) -> None:
    Mail.objects.bulk_create(mails, ignore_conflicts=True)
    _send_after_commit()


def _send_after_commit() -> None:
    # Robust: mail that cannot start stays in the outbox, and must not fail what has just been committed.
    transaction.on_commit(_start_sender, robust=True)


def _start_sender() -> None:
    """However many mails a transaction made, only the first call finds new ones, so one sender starts."""
    if Mail.objects.filter(status=Mail.Status.NEW).update(status=Mail.Status.QUEUED):
        in_background(send_queued)
