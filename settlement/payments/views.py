"""Advance payment in the portal."""

from django import forms
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from sap.core.market_time import month_label, parse_month
from sap.web.access import allow, participant_of
from sap.web.pages import form_page
from sap.web.panels import Col, Listing, in_euros
from sap.web.roles import PARTICIPANT
from settlement.payments.screens import ChoosingForm, Data, today
from settlement.payments.services.advance import later_instalments, request_advance


class AdvanceForm(ChoosingForm):
    through = forms.ChoiceField(label="Up to delivery month")
    auction = forms.ChoiceField(required=False)


@allow(PARTICIPANT)
def pay_in_advance(request: HttpRequest) -> HttpResponse:
    participant, day = participant_of(request.user), today()
    later = later_instalments(participant.code, day)
    months = list(later.values("delivery_month").annotate(total=Sum("amount")).order_by("delivery_month"))
    auctions = later.order_by("auction").values_list("auction", flat=True).distinct()
    choices = {
        "through": [(month_label(row["delivery_month"]), f"{row['delivery_month']:%B %Y}") for row in months],
        "auction": [("", "All auctions"), *((code, code) for code in auctions)],
    }

    def act(data: Data) -> str:
        advance = request_advance(participant, parse_month(data["through"]), data["auction"], request.user, day)
        return f"Your next invoice will carry a further {in_euros(advance.amount)} of instalments, plus VAT."

    columns = [Col("Delivery month", "delivery_month", "month"), Col("Without VAT", "total", "money", total=True)]
    return form_page(
        request,
        "Pay instalments in advance",
        act,
        back=reverse("portal:payments"),
        form=AdvanceForm,
        initial={"choices": choices},
        submit="Request",
        intro="Your next invoice carries the instalments that you choose (HAR 65(3)(c)).",
        panels=[Listing("Instalments after your next invoice", columns, months, "There are none.")],
    )
