"""Open items, payments and interest rates in the admin."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from sap.documents.links import document_url
from sap.web.model_admin import FactAdmin, SapAdmin, button
from sap.web.panels import Col, Facts, Listing, in_euros
from sap.web.roles import FINANCE
from settlement.payments.models import AdvancePayment, InterestRate, OpenItem, Payment, Settlement
from settlement.payments.screens import Data, document_column, today
from settlement.payments.services.interest import invoice_interest_to_date


class StateFilter(admin.SimpleListFilter):
    title, parameter_name = "state", "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("unpaid", "Unpaid"), ("overdue", "Overdue"), ("owed", "To be paid out"), ("settled", "Settled")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[OpenItem]) -> QuerySet[OpenItem]:
        if self.value() == "overdue":
            return queryset.filter(open__gt=0, due__lt=today())
        states = {"unpaid": Q(open__gt=0), "owed": Q(open__lt=0), "settled": Q(open=0)}
        return queryset.filter(states.get(self.value() or "", Q()))


def is_overdue(item: OpenItem) -> bool:
    return bool(item.participant_id) and item.open > 0 and item.due < today()


@admin.register(OpenItem)
class OpenItemAdmin(SapAdmin):
    list_display = ("__str__", "participant", "tso", "due", "amount", "open", "noticed_on")
    list_filter = (StateFilter,)
    search_fields = ("document__number", "document__reference", "party", "participant__name", "tso__name")
    fields = ("participant", "tso", "due", "amount", "open", "noticed_on", "interest_until", "paid_out_on")
    ordering = ("-position",)

    def links(self, request: HttpRequest, row: OpenItem | None) -> list[tuple[str, str]]:
        return [("Document", document_url(request.user, row.pk))] if row else []

    def panels(self, request: HttpRequest, row: OpenItem) -> list[Listing]:
        columns = [
            Col("Counts from", "date"),
            Col("How", "get_means_display"),
            Col("Source", "source"),
            Col("Amount", "amount", "money", total=True),
        ]
        return [Listing("What settled it", columns, row.settlements.order_by("pk"), "Nothing yet.")]

    @button(
        "Invoice interest to date",
        FINANCE,
        when=is_overdue,
        intro="The next monthly invoice carries the interest up to today. The final figure is net of it.",
    )
    def interest(self, request: HttpRequest, row: OpenItem, data: Data) -> str:
        return f"The interest to date is {in_euros(invoice_interest_to_date(row.pk, today()))}."


@admin.register(Payment)
class PaymentAdmin(FactAdmin):
    list_display = ("code", "participant", "tso", "date", "amount", "reference", "booked", "returned_on")
    list_filter = ("from_statement", "booked", "date")
    search_fields = ("code", "reference", "participant__code", "participant__name", "tso__code")
    ordering = ("-date", "code")

    def all_links(self, request: HttpRequest, row: Any) -> list[tuple[str, str]]:
        """What a statement says is not edited."""
        return [] if row and (row.from_statement or row.returned_on) else super().all_links(request, row)

    def panels(self, request: HttpRequest, row: Payment) -> Iterator[Any]:
        parts = list(Settlement.objects.filter(means=Settlement.Means.PAYMENT, source=row.code).order_by("pk"))
        columns = [
            document_column(request, "Invoice", "item_id"),
            Col("Counts from", "date"),
            Col("Amount", "amount", "money", total=True),
        ]
        yield Listing("What it settled", columns, parts, "No invoice.")
        if row.booked and not row.returned_on:
            yield Facts("", [("To the business account", in_euros(row.amount - sum(part.amount for part in parts)))])


@admin.register(InterestRate)
class InterestRateAdmin(FactAdmin):
    list_display = ("valid_from", "percent")
    search_fields = ("valid_from",)
    ordering = ("-valid_from",)


@admin.register(AdvancePayment)
class AdvancePaymentAdmin(SapAdmin):
    list_display = ("participant", "auction", "through", "amount", "requested_on", "requested_by")
    search_fields = ("participant__code", "participant__name", "auction")
