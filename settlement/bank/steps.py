from datetime import date

from django.db.models import Min

from sap.days import STEPS, Stage, Step
from settlement.bank.models import Line
from settlement.bank.services.matching import book_lines


def next_line() -> date | None:
    return Line.objects.filter(status=Line.Status.PENDING).aggregate(day=Min("date"))["day"]


STEPS.add(Step("book bank statements", Stage.PAYMENTS + 50, lambda day: book_lines(day.date), next_line, next_line))
