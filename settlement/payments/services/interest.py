"""Interest on invoices that were paid late and are by now paid in full (HAR 67(4))."""

from collections import defaultdict
from datetime import date
from fractions import Fraction
from typing import Any

from sap.documents.workings import keep
from settlement.invoicing.models import Figure
from settlement.invoicing.rules import INTEREST
from settlement.invoicing.services.figures import Key, Total, set_figures
from settlement.payments import rules
from settlement.payments.models import InterestRate, OpenItem


def refresh_interest() -> None:
    """The workings of an interest line are {"invoices": [{number, amount, due, accruals, interest}], "rates"}."""
    late = OpenItem.objects.filter(late=True, open=0, amount__gt=0).exclude(participant=None)
    known = list(InterestRate.objects.select_related("source").order_by("valid_from"))
    rates = [(rate.valid_from, Fraction(rate.percent)) for rate in known]
    charged: dict[tuple[str, date], list[dict[str, Any]]] = defaultdict(list)
    for item in late.select_related("document").defer("document__content").prefetch_related("settlements"):
        paid = [(settlement.date, settlement.amount) for settlement in item.settlements.all()]
        periods = rules.accruals(item.amount, item.due, max(day for day, _ in paid), paid, rates)
        accruals = [[str(p.first_day), str(p.last_day), p.open, str(p.yearly_percent)] for p in periods]
        invoice = {"number": item.pk, "amount": item.amount, "due": str(item.due), "accruals": accruals}
        charged[str(item.participant_id), item.document.period].append(invoice | {"interest": rules.interest(periods)})
    shown_rates = [[str(rate.valid_from), f"{rate.percent.normalize():f}", rate.origin] for rate in known]
    totals = {
        Key(participant, INTEREST, "", "", "", "", month): Total(
            sum(invoice["interest"] for invoice in invoices),
            workings=keep({"invoices": invoices, "rates": shown_rates}),
        )
        for (participant, month), invoices in charged.items()
    }
    set_figures(Figure.objects.filter(auction="", kind=INTEREST), totals)
