"""Looking ahead: is each participant's next payment secured (HAR 22(1)(a), 25(1)(a))?"""

from collections import defaultdict
from collections.abc import Collection
from datetime import date

from django.db.models import F, Max, Sum

from clearing.auctions.models import Auction
from sap.core.money import percent, round_cents
from sap.core.working_days import WorkingDays
from sap.registry.services import tax_rates
from settlement.collateral import rules
from settlement.collateral.services.deposits import held_guarantees
from settlement.invoicing.models import UNBILLED, Figure
from settlement.invoicing.rules import PAYMENT_WORKING_DAYS, RIGHTS
from settlement.payments.services.items import business_accounts, unpaid


def exposures(month: date, calendar: WorkingDays, only: Collection[str] | None = None) -> dict[str, rules.Exposure]:
    """Against what is unpaid and that billing month's instalments. Credits are not known yet, and are left out."""
    invoice_day = calendar.invoice_day(month)
    payment_day, rates = calendar.after(invoice_day, PAYMENT_WORKING_DAYS), tax_rates(invoice_day)
    codes = sorted(rates if only is None else only)
    provisional = Auction.objects.filter(status=Auction.Status.CLEARED).exclude(final_on__lt=invoice_day)
    coming = Figure.objects.filter(UNBILLED, kind=RIGHTS, bill_from__lte=month)
    coming = coming.exclude(auction__in=provisional.values("code"))
    coming = coming if only is None else coming.filter(participant__in=codes)
    totals = coming.values_list("participant_id").annotate(
        total=Sum(F("amount") - F("billed")), last=Max("delivery_month")
    )
    billed = {code: (total, last) for code, total, last in totals if total > 0}
    guarantees = defaultdict(list)
    for row in held_guarantees().filter(participant__in=codes):
        guarantees[row.participant_id].append(row.guarantee)
    cash, owed, found = business_accounts(codes), unpaid(codes), {}
    for code in codes:
        total, last = billed.get(code, (0, None))
        needed = max(payment_day, rules.validity_for_month(last)) if last else payment_day
        lasting = sum(guarantee.undrawn for guarantee in guarantees[code] if guarantee.valid_until >= needed)
        expiring = sum(guarantee.undrawn for guarantee in guarantees[code]) - lasting
        instalments = round_cents(total * (1 + percent(rates[code].vat_percent)))
        found[code] = rules.Exposure(cash[code], lasting, expiring, needed, owed[code], instalments)
    return found
