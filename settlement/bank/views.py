"""The queue, what is to be paid out, and a party's own payments."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from sap.documents.wording import in_fours
from sap.web.access import allow, visible
from sap.web.lists import list_page
from sap.web.model_admin import admin_url
from sap.web.pages import download, panels_page
from sap.web.panels import Col, Listing, badge, shown
from sap.web.roles import NOBODY, OFFICE, PARTIES, READERS
from settlement.bank.models import Line, PaymentRun, Payout
from settlement.bank.services.payouts import file_of_run, owed_by_operator
from settlement.payments.models import Payment, Settlement
from settlement.payments.screens import document_column, today

LATEST = 50


@allow(READERS, write=NOBODY)
def matching_queue(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Date", "date", link=admin_url),
        Col("Counterparty", "name"),
        Col("Text", "text"),
        Col("Amount", "amount", "money", total=True),
        Col("Why it is here", "note"),
    ]
    return list_page(
        request,
        "Matching queue",
        Line.objects.filter(status=Line.Status.PARKED).order_by("date", "pk"),
        columns,
        search=["name", "iban", "text"],
        empty="Every bank line is matched.",
        intro="Bank lines that could not be matched beyond doubt. Their money is in the suspense account.",
        links=[("Upload a statement", reverse("admin:upload")), ("All lines", reverse("admin:bank_line_changelist"))],
    )


@allow(READERS, write=NOBODY)
def to_pay_out(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("To", "payout.name"),
        Col("IBAN", lambda owed: in_fours(owed.payout.iban)),
        document_column(request, "For", "payout.item_id"),
        Col("Due", "due"),
        Col("Amount", "payout.amount", "money", total=True),
        Col("Held", lambda owed: owed.hold and badge(owed.hold, "warn")),
    ]
    return list_page(
        request,
        "To pay out",
        owed_by_operator(today()),
        columns,
        empty="Nothing is owed that is not in a payment run.",
        intro="What the operator owes to participants and TSOs, and what goes back to strangers.",
        links=[
            ("Prepare a payment run", reverse("admin:bank_paymentrun_prepare")),
            ("Payment runs", reverse("admin:bank_paymentrun_changelist")),
        ],
    )


@allow(OFFICE, write=NOBODY)
def payment_file(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(PaymentRun, pk=pk)
    return download(file_of_run(run), f"{run}.xml")


def _state(payment: Payment) -> str:
    if payment.returned_on:
        return badge(f"Returned on {shown(payment.returned_on)}", "bad")
    return badge("Booked", "good") if payment.booked else badge("Not yet booked")


@allow(PARTIES, write=NOBODY)
def own_payments(request: HttpRequest) -> HttpResponse:
    own = {"participant": "participant", "tso": "tso"}
    amount = Col("Amount", "amount", "money")
    received = visible(Payment.objects.order_by("-date", "code"), request.user, **own)
    sent = visible(
        Payout.objects.exclude(status__in=[Payout.Status.PROPOSED, Payout.Status.CANCELLED]), request.user, **own
    )
    settled = visible(
        Settlement.objects.order_by("-pk"), request.user, participant="item__participant", tso="item__tso"
    )
    paid_out = [
        Col("Date", "run.execution"),
        document_column(request, "For", "item_id"),
        Col("To account", lambda payout: in_fours(payout.iban)),
        amount,
        Col("Status", "get_status_display"),
    ]
    applied = [Col("Date", "date"), document_column(request, "Document", "item_id"), Col("How", "get_means_display")]
    paid_in = [Col("Date", "date"), Col("Reference", "reference"), amount, Col("Status", _state)]
    return panels_page(
        request,
        "Payments",
        [
            Listing("From you", paid_in, received[:LATEST]),
            Listing("To you", paid_out, sent.select_related("run").defer("run__file")[:LATEST]),
            Listing("How your documents were settled", [*applied, amount], settled[:LATEST]),
        ],
        intro=f"The latest {LATEST} of each. Quote an invoice's RF reference on a transfer, and it is matched at once.",
        links=[
            ("Pay instalments in advance", reverse("portal:pay_in_advance")),
            ("Balance", reverse("portal:balance")),
        ],
    )
