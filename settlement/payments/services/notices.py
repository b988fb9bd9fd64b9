"""The notice that follows a missed due date (HAR 67(1))."""

from datetime import date

from sap.core.working_days import WorkingDays
from sap.database.bulk import batches
from sap.documents.issuing import payment_reference
from sap.documents.wording import long_day
from settlement.payments import rules
from settlement.payments.models import OpenItem
from settlement.payments.services.items import overdue
from settlement.payments.services.letters import Letter, eur, send_letters


def send_late_notices(day: date, calendar: WorkingDays, *, mail: bool) -> None:
    if not calendar.is_working(day):
        return
    items = list(overdue(day).filter(noticed_on=None, participant__isnull=False).select_related("participant"))
    if items:
        send_letters([_notice(item, day, rules.last_day_to_pay(day, calendar)) for item in items], mail=mail)
        for batch in batches(item.pk for item in items):
            OpenItem.objects.filter(pk__in=batch).update(noticed_on=day)


def item_lines(item: OpenItem) -> list[tuple[str, int]]:
    return [
        (f"{item}, due on {long_day(item.due)}", item.amount),
        ("Received so far", item.open - item.amount),
        ("Open", item.open),
    ]


def _notice(item: OpenItem, day: date, deadline: date) -> Letter:
    paragraphs = [
        f"Invoice {item} was due on {long_day(item.due)}, and {eur(item.open)} of it is still open.",
        f"If we have not received it by {long_day(deadline)}, we will register a payment incident and may call your "
        "collateral. Suspension may follow.",
        f"Interest runs from the day after the due date, at {rules.MARGIN_POINTS} points above the reference rate and "
        f"at no less than {eur(rules.MINIMUM_INTEREST)}. We invoice it after you have paid.",
    ]
    return Letter(
        f"late notice {item} {day}",
        item.company,
        day,
        "Notice of late payment",
        "HAR 67(1)",
        paragraphs,
        (f"Please pay by {long_day(deadline)}", item.open),
        payment_reference(item.pk),
        item_lines(item),
    )
