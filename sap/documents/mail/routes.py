from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from sap.documents.mail.models import Mail
from sap.web.hooks import ADMIN_MENU, TODOS, MenuItem, Todo

OUTBOX = "admin:mail_mail_changelist"

ADMIN_MENU.add(MenuItem("Outbox", OUTBOX, "Billing", "outgoing_mail"))


@TODOS.add
def failed_mail(today: date) -> Iterator[Todo]:
    if count := Mail.objects.filter(status=Mail.Status.FAILED).count():
        yield Todo(f"Mail that could not be sent: {count}", f"{reverse(OUTBOX)}?status__exact=failed", urgent=True)
