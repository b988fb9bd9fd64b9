"""Emptying the outbox. Any number of senders may run at once: each mail is claimed by one."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from email.utils import formataddr
from typing import Any

from django.db.models import F
from django.utils import timezone

from sap.core.digests import sha256
from sap.core.errors import Refusal
from sap.documents.kinds import kind_named
from sap.documents.mail.models import Mail
from sap.documents.models import Document
from sap.documents.storage import file_name, file_of
from sap.registry.services import the_operator
from sap.tasks import task

log = logging.getLogger(__name__)


@task
def send_queued() -> int:
    """Says how many were sent."""
    from django.core.mail import get_connection

    queued = Mail.objects.filter(status=Mail.Status.QUEUED)
    connection = get_connection()
    try:
        connection.open()
    except OSError as error:  # one timeout for the whole outbox, not one for each mail
        queued.update(status=Mail.Status.FAILED, error=f"The mail server cannot be reached: {error}", **_attempt())
        return 0
    try:
        return sum(_send(pk, connection) for pk in list(queued.order_by("pk").values_list("pk", flat=True)))
    finally:
        with suppress(OSError):
            connection.close()


def _attempt() -> dict[str, Any]:
    return {"attempts": F("attempts") + 1, "last_attempt": timezone.now()}


def _send(pk: int, connection: Any) -> bool:
    if not Mail.objects.filter(pk=pk, status=Mail.Status.QUEUED).update(status=Mail.Status.SENDING, **_attempt()):
        return False
    mail = Mail.objects.select_related("participant", "tso", "document").get(pk=pk)
    mail.address = mail.party.email if mail.party else ""
    try:
        connection.send_messages([_message(mail)])
        mail.status, mail.error = Mail.Status.SENT, ""
    except Exception as error:  # whatever is wrong with one mail, the others must go
        log.warning("Mail %s failed: %s", mail.key, error, exc_info=not isinstance(error, OSError | Refusal))
        mail.status, mail.error = Mail.Status.FAILED, str(error) or type(error).__name__
    mail.save(update_fields=["status", "error", "address"])
    return mail.status == Mail.Status.SENT


def _message(mail: Mail) -> Any:
    from django.core.mail import EmailMessage

    if not mail.address:
        raise Refusal(f"{mail.party} has no e-mail address.", "Enter its financial contact, then send the mail again.")
    operator = the_operator()
    # The same on every attempt, so that a mailbox can drop the copy if a sender died just after sending.
    identifier = f"<{sha256(f'{mail.key} {mail.created}'.encode())[:32]}@{operator.email.rpartition('@')[2]}>"
    sender = formataddr((_one_line(operator.name), operator.email))
    message = EmailMessage(
        _one_line(mail.subject), mail.body, sender, [mail.address], headers={"Message-ID": identifier}
    )
    if mail.document:
        for name, data in _files(mail.document):
            message.attach(name, data)
    return message


def _files(document: Document) -> Iterator[tuple[str, bytes]]:
    for each in (document, *document.parts.all()):
        kind = kind_named(each.kind)
        for extension in kind.exported:
            if extension in kind.renderers:
                yield file_name(each, extension), file_of(each, extension)


def _one_line(text: str) -> str:
    return " ".join(text.split())
