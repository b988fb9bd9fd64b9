"""Interest, in either direction (HAR 67(4)). The next billing month carries it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from django.db.models import F, Max

from sap.core.errors import Refusal
from sap.core.money import Cents
from sap.database.locking import writing
from sap.documents.workings import keep
from sap.hooks import Hook
from settlement.invoicing.models import Figure
from settlement.invoicing.rules import INTEREST
from settlement.invoicing.services.figures import Key, Total, set_figures
from settlement.payments import rules
from settlement.payments.models import InterestRate, OpenItem, Settlement

PAID_LATE, TO_DATE, PAID_OUT_LATE = "paid late", "to date", "paid out late"


class Claim(NamedTuple):
    """An amount that was owed from the day after `due` until a day."""

    participant: str
    month: date  # the billing month of the document
    number: str
    reason: str
    amount: Cents  # positive when the participant owed it
    due: date
    until: date
    paid: Sequence[tuple[date, Cents]] = ()

    def accruals(self, rates: Sequence[tuple[date, Fraction]]) -> list[rules.Accrual]:
        return rules.accruals(abs(self.amount), self.due, self.until, self.paid, rates)

    def interest(self, periods: Sequence[rules.Accrual]) -> Cents:
        return rules.interest(periods) * (1 if self.amount > 0 else -1)


OTHER_CLAIMS: Hook[Callable[[], Iterable[Claim]]] = Hook("claims")


def reference_rates() -> list[tuple[date, Fraction]]:
    return [(rate.valid_from, Fraction(rate.percent)) for rate in InterestRate.objects.order_by("valid_from")]


def claim_on(item: OpenItem, month: date, today: date | None = None) -> Claim | None:
    """What bears interest on an item; on an open one up to `today`, or as far as finance chose to invoice it."""
    head = (str(item.participant_id), month, item.pk)
    if item.amount < 0:
        if item.paid_out_on is None:
            return None
        return Claim(*head, PAID_OUT_LATE, item.amount, _payout_due(item, item.paid_out_on), item.paid_out_on)
    paid = [(settlement.date, settlement.amount) for settlement in item.settlements.all()]
    until = (today or item.interest_until) if item.open else max(day for day, _ in paid)
    return Claim(*head, TO_DATE if item.open else PAID_LATE, item.amount, item.due, until, paid) if until else None


def _payout_due(item: OpenItem, paid_on: date) -> date:
    """The operator is not late while it holds a payout because the participant has something overdue."""
    own = Settlement.objects.filter(item__participant=item.participant_id, item__amount__gt=0)
    cleared = own.filter(date__gt=F("item__due"), date__lte=paid_on).aggregate(day=Max("date"))["day"]
    return max(item.due, cleared or item.due)


def _claims() -> Iterator[Claim]:
    late = OpenItem.objects.filter(late=True, participant__isnull=False).annotate(month=F("document__period"))
    for item in late.prefetch_related("settlements"):
        if claim := claim_on(item, item.month):
            yield claim
    for source in OTHER_CLAIMS:
        yield from source()


def refresh_interest() -> None:
    """The workings of an interest line are {"invoices": [{number, amount, due, accruals, interest, reason}], "rates"}.

    Amount and interest are negative where the operator owes them. An accrual is [first day, last day, cents, percent].
    """
    rates = reference_rates()
    charged: dict[tuple[str, date], list[dict[str, Any]]] = defaultdict(list)
    for claim in _claims():
        if periods := claim.accruals(rates):
            accruals = [[str(p.first_day), str(p.last_day), p.open, str(p.yearly_percent)] for p in periods]
            invoice = {"number": claim.number, "amount": claim.amount, "due": str(claim.due), "reason": claim.reason}
            charged[claim.participant, claim.month].append(
                invoice | {"accruals": accruals, "interest": claim.interest(periods)}
            )
    known = InterestRate.objects.select_related("source").order_by("valid_from")
    shown_rates = [[str(rate.valid_from), f"{rate.percent.normalize():f}", rate.origin] for rate in known]
    totals = {
        Key(participant, INTEREST, "", "", "", "", month): Total(
            sum(invoice["interest"] for invoice in invoices),
            workings=keep({"invoices": invoices, "rates": shown_rates}),
        )
        for (participant, month), invoices in charged.items()
    }
    set_figures(Figure.objects.filter(auction="", kind=INTEREST), totals)


@writing()
def invoice_interest_to_date(number: str, day: date) -> Cents:
    """Puts the interest so far on the next invoice, and gives it. The final figure is net of it."""
    item = OpenItem.objects.get(pk=number)
    if item.participant_id is None or item.open <= 0 or day <= item.due:
        raise Refusal(f"{item} is not a participant's overdue invoice.", "Interest on a paid one is invoiced anyway.")
    claim = claim_on(item, item.document.period, day)
    assert claim is not None
    interest = claim.interest(claim.accruals(reference_rates()))
    OpenItem.objects.filter(pk=number).update(late=True, interest_until=day)
    return interest
