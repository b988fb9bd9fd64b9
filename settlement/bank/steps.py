from django.db.models import Min

from sap.days import STEPS, Stage, Step
from settlement.bank.models import Line
from settlement.bank.services.matching import book_lines

STEPS.add(
    Step(
        "book bank statements",
        Stage.PAYMENTS + 50,
        lambda day: book_lines(day.date),
        lambda: Line.objects.aggregate(first=Min("date"))["first"],
    )
)
