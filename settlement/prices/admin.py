"""Prices and short-term income in the admin."""

from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.db.models import Max, Min, QuerySet
from django.http import HttpRequest

from sap.core.market_time import add_months, market_day, midnight, month_label, months_between, parse_month
from sap.web.model_admin import FactAdmin
from settlement.prices.models import DailyPrice, Price, ShortTermIncome

CENT = Decimal("0.01")


class MonthFilter(admin.SimpleListFilter):
    """Django's date hierarchy would read every quarter-hour to find the months."""

    title = parameter_name = "month"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        span = model_admin.model.objects.aggregate(Min("start"), Max("start")).values()
        months = list(months_between(*map(market_day, span))) if all(span) else []
        return [(month_label(month), f"{month:%B %Y}") for month in reversed(months)]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if (label := self.value()) not in dict(self.lookup_choices):
            return queryset
        month = parse_month(str(label))
        return queryset.filter(start__lt=midnight(add_months(month, 1)), end__gt=midnight(month))


class SeriesAdmin(FactAdmin):
    ordering = ("-start",)
    list_select_related = ("source",)

    @admin.display(description="Price (EUR/MWh)", ordering="price")
    def quoted(self, row: Price | DailyPrice) -> Decimal | str:
        if row.price is None:
            return "none"
        return row.price.quantize(CENT) if row.price % CENT == 0 else row.price.normalize()


@admin.register(Price)
class PriceAdmin(SeriesAdmin):
    list_display = ("zone", "start", "end", "quoted", "origin")
    list_filter = ("zone", MonthFilter)
    search_fields = ("zone__code", "source__name")
    fields = ("zone", "start", "end", "quoted")


@admin.register(DailyPrice)
class DailyPriceAdmin(SeriesAdmin):
    list_display = ("border", "from_zone", "to_zone", "start", "end", "quoted", "origin")
    list_filter = ("border", MonthFilter)
    search_fields = ("border__code", "source__name")
    fields = ("border", "from_zone", "to_zone", "start", "end", "quoted")


@admin.register(ShortTermIncome)
class ShortTermIncomeAdmin(SeriesAdmin):
    list_display = ("border", "start", "end", "day_ahead", "intraday", "origin")
    list_filter = ("border", MonthFilter)
    search_fields = ("border__code", "source__name")
