"""Each capped border's room and claims through the year, for the office and the border's TSOs."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import accumulate
from typing import Any

from django.db.models import QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from clearing.rights.services.requests import borders_of_tso
from sap.core.errors import Refusal
from sap.core.money import Cents, euros
from sap.registry.models import Border
from sap.web.access import allow, has_role, tso_of
from sap.web.charts import bar_chart, line_chart
from sap.web.lists import list_page
from sap.web.pages import panels_page
from sap.web.panels import Card, Col, Figure, Figures, Grid, Listing, Panel, in_euros
from sap.web.roles import NOBODY, READERS, TSO
from settlement.compensation.models import Cap
from settlement.compensation.services.cap_years import CapYear, cap_year, capped_borders, computed_months
from settlement.compensation.services.corrections import has_uncomputed_changes

RULES = {
    "monthly": "Each month's security compensation is capped by that month's room (HAR 59(3)).",
    "yearly": "Security compensation is capped month by month on account, and settled up with December (HAR 59(2)).",
}
TERMS = {
    "long_term": "Long-term",
    "day_ahead": "+ Day-ahead",
    "intraday": "+ Intraday",
    "returns": "− Returns",
    "remuneration": "− UIOSI, FTR",
    "force_majeure": "− Force majeure",
    "emergency": "− Emergency",
    "total": "= Room",
}


def borders_for(user: Any) -> QuerySet[Border]:
    borders = capped_borders()
    return borders if has_role(user, READERS) else borders & borders_of_tso(tso_of(user).code)


def years_of(border: Border) -> list[int]:
    return [first.year for first in computed_months().filter(border=border).dates("month", "year")]


def asked_year(border: Border, text: str) -> int:
    """By default the latest."""
    if text and not (text.isascii() and text.isdigit() and len(text) == 4 and text[0] != "0"):
        raise Refusal("This is no year.", "Write it as 2025.")
    return int(text) if text else max(years_of(border), default=timezone.localdate().year)


def _url(user: Any, name: str, *args: str) -> str:
    return reverse(f"{'admin' if has_role(user, READERS) else 'portal'}:{name}", args=args)


def _overview(request: HttpRequest) -> HttpResponse:
    monthly = Cap.objects.filter(period__contains="-").values_list("border").order_by()
    sums = {code: totals for code, *totals in monthly.annotate(Sum("uncapped"), Sum("paid"))}
    columns = [
        Col("Border", "code", link=lambda border: _url(request.user, "border_cap", border.code)),
        Col("Region", "region"),
        Col("Capped", lambda border: border.cap.capitalize()),
        Col("Claimed to date", lambda border: sums.get(border.code, (0, 0))[0], "money", total=True),
        Col("Paid by the months", lambda border: sums.get(border.code, (0, 0))[1], "money", total=True),
    ]
    intro = "Compensation for security curtailments is limited to what a border has earned (HAR 59). Amounts in EUR."
    borders, filters = borders_for(request.user), {"Region": "region", "Capped": "cap"}
    return list_page(
        request, "Caps", borders, columns, search=["code"], filters=filters, intro=intro, empty="No border has a cap."
    )


def _in_euros(amounts: Sequence[Cents | None], *, running: bool = False) -> list[Decimal | None]:
    if running:  # unknown from the first unknown month on
        amounts = list(accumulate(amounts, lambda total, more: None if total is None or more is None else total + more))
    return [None if amount is None else euros(amount) for amount in amounts]


def _charts(year: CapYear) -> Iterator[Panel]:
    labels = [f"{month.month:%b}" for month in year.months]
    series: dict[str, list[Cents | None]] = {
        "Room": [month.room.total if month.room else None for month in year.months],
        "Claims": [month.claimed for month in year.months],
        "Paid": [month.paid for month in year.months],
    }
    title = "Room and claims by month"
    yield Card(title, bar_chart(title, labels, {name: _in_euros(values) for name, values in series.items()}))
    if year.border.cap == "yearly":
        running, title = {name: _in_euros(values, running=True) for name, values in series.items()}, "The year so far"
        yield Card(title, line_chart(title, labels, running, steps=True))


def _headline(year: CapYear) -> Figures:
    claimed, paid = sum(year.claims.values()), sum(year.payments.values())
    figures = [Figure("Claimed", in_euros(claimed)), Figure("Paid by the months", in_euros(paid))]
    if year.border.cap == "yearly":
        note = "With December" if year.is_settled else "If the year ended now"
        unknown = Figure("True-up", "–", "Short-term income is missing")
        figures.append(unknown if year.true_up is None else Figure("True-up", in_euros(year.true_up), note))
    return Figures([*figures, Figure("Cut by the cap", in_euros(claimed - paid - (year.true_up or 0)))])


def _panels(year: CapYear, *, by_holder: bool) -> Iterator[Panel]:
    yield _headline(year)
    yield Grid(list(_charts(year)))
    columns = [
        Col("Month", "month", "month"),
        Col("Room", "room.total", "money", total=True),
        Col("Claims", "claimed", "money", total=True),
        Col("Paid", "paid", "money", total=True),
        Col("Cut", lambda month: month.claimed - month.paid, "money", total=True),
    ]
    yield Listing("Claims and payments (EUR)", columns, year.months, note="A month's cap is its room, but at least 0.")
    terms = [Col(title, f"room.{name}", "money", total=True) for name, title in TERMS.items()]
    lacking = "" if all(month.room for month in year.months) else "A month without short-term income has no room yet."
    yield Listing("How the room comes about (EUR)", [columns[0], *terms], year.months, note=lacking)
    if by_holder and (claims := year.claims):
        amounts = {
            "Claims": claims,
            "Paid by the months": year.payments,
            **({"True-up": year.true_ups} if year.true_ups else {}),
        }
        shares = [Col(title, values.get, "money", total=True) for title, values in amounts.items()]
        yield Listing("By holder (EUR)", [Col("Holder", str), *shares], sorted(claims))


def _border_cap(request: HttpRequest, code: str) -> HttpResponse:
    border = get_object_or_404(borders_for(request.user), code=code)
    year = cap_year(border, asked_year(border, request.GET.get("year", "")))
    is_office, intro = has_role(request.user, READERS), RULES[border.cap]
    if not year.months:
        intro += " No month of this year has been settled yet."
    elif is_office and has_uncomputed_changes():
        intro += " Inputs have changed since these figures were computed: see Corrections."
    return panels_page(
        request,
        f"Cap of {border} in {year.year}",
        _panels(year, by_holder=is_office) if year.months else [],
        intro=intro,
        links=[(str(other), f"?year={other}") for other in years_of(border) if other != year.year],
        parent=("Caps", _url(request.user, "caps")),
    )


office_caps, tso_caps = (allow(roles, write=NOBODY)(partial(_overview)) for roles in (READERS, TSO))
office_border_cap, tso_border_cap = (allow(roles, write=NOBODY)(partial(_border_cap)) for roles in (READERS, TSO))
