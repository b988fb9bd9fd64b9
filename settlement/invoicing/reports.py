"""Aged receivables and the VAT summary."""

from collections import Counter, defaultdict
from datetime import date, timedelta
from typing import Any

from django.db.models import Q, Sum
from django.db.models.functions import Coalesce, TruncMonth

from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.reports import postings_between
from settlement.invoicing.models import Invoice
from settlement.payments.models import OpenItem

# By name: the heading, and the first and last day overdue.
AGES = {
    "not_due": ("Not yet due", -36_500, 0),
    "days_1_to_7": ("1 to 7 days", 1, 7),
    "days_8_to_30": ("8 to 30 days", 8, 30),
    "days_31_to_90": ("31 to 90 days", 31, 90),
    "older": ("Over 90 days", 91, 365_000),
}
VAT_SUMS = ("charged_base", "charged_vat", "self_billed_base", "self_billed_vat")


def aged_receivables(today: date) -> list[dict[str, Any]]:
    def due_between(first: int, last: int) -> Q:
        return Q(due__range=(today - timedelta(last), today - timedelta(first)))

    sums = {name: Sum("open", filter=due_between(first, last), default=0) for name, (_, first, last) in AGES.items()}
    unpaid: Any = OpenItem.objects.filter(open__gt=0).order_by("party")
    return list(
        unpaid.values("party", name=Coalesce("participant__name", "tso__name")).annotate(**sums, total=Sum("open"))
    )


def vat_summary(first: date, last: date) -> list[dict[str, Any]]:
    """By month of issue, country and rate. VAT on other documents, such as dispute notes, comes from the ledger."""
    sums: dict[tuple[date, str, str], Counter[str]] = defaultdict(Counter)
    invoices = Invoice.objects.filter(document__issued__range=(first, last))
    for issued, party, groups in invoices.values_list(
        "document__issued", "document__content__party", "document__content__vat_groups"
    ):
        for group in groups:
            sums[issued.replace(day=1), party["country"], group["vat_percent"]].update(
                charged_base=group["charges"] + group["gross_up"],
                charged_vat=group["charges_vat"],
                self_billed_base=group["credits"],
                self_billed_vat=group["credits_vat"],
            )
    to_tsos = Document.objects.filter(tso__isnull=False, issued__range=(first, last), content__has_key="vat_percent")
    for issued, content in to_tsos.values_list("issued", "content"):
        sums[issued.replace(day=1), content["party"]["country"], content["vat_percent"]].update(
            charged_base=content["net"], charged_vat=content["vat"]
        )
    others = postings_between(first, last).exclude(entry__document__in=Invoice.objects.values("pk"))
    others = others.exclude(entry__document__in=to_tsos.values("pk"))
    for account, name, sign in ((Account.VAT_OUTPUT, "charged_vat", -1), (Account.VAT_INPUT, "self_billed_vat", 1)):
        by_month = others.filter(account=account).values_list(TruncMonth("entry__date")).annotate(Sum("amount"))
        for month, amount in by_month:
            sums[month, "", ""][name] += sign * amount
    return [
        {
            "month": month,
            "country": country,
            "vat_percent": rate,
            **{name: amounts[name] for name in VAT_SUMS},
            "vat_due": amounts["charged_vat"] - amounts["self_billed_vat"],
        }
        for (month, country, rate), amounts in sorted(sums.items(), reverse=True)
    ]
