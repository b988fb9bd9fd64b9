"""Deadlines and instalments."""

from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from sap.core.money import Cents
from sap.core.working_days import WorkingDays

CHECK_DAYS = 10  # working days, for the council's check and for the operator's answer (SAP 66(2), 66(3))
DAYS_TO_PAY, DAYS_TO_REFUND = 5, 7  # SAP 11(4) leaves them open; these are the participants' (HAR 65(9), 65(12))


def structure_deadline(year: int) -> date:
    """For the proposal of that year's report (SAP 65(1)), and for approving its fee structure (SAP 64(2))."""
    return date(year - 1, 10, 31)


def months_left(year: int, day: date) -> int:
    """The instalments still to come, with that day's. After the year, a difference falls due at once."""
    return 13 - day.month if day.year == year else 1


def instalment(total: Mapping[str, Cents], invoiced: Mapping[str, Cents], months: int) -> dict[str, Cents]:
    """An even part of what is not yet invoiced, rounded toward zero; the last instalment takes the rest."""
    names = sorted(total.keys() | invoiced.keys())
    parts = {name: int(Fraction(total.get(name, 0) - invoiced.get(name, 0), months)) for name in names}
    return {name: part for name, part in parts.items() if part}


def due_date(issued: date, payable: Cents, calendar: WorkingDays) -> date:
    return calendar.after(issued, DAYS_TO_PAY if payable >= 0 else DAYS_TO_REFUND)
