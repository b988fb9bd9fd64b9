"""What a bank line can turn out to be, and how each is booked out of the suspense account."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from django.db.models import F

from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, Party
from settlement.bank.models import Line, Payout
from settlement.bank.services.payouts import confirm, take_back
from settlement.collateral.models import Collateral, Demand
from settlement.payments.models import Payment
from settlement.payments.rules import NEARBY
from settlement.payments.services.items import book
from settlement.payments.services.receipts import book_payments, reopen_uncovered, reverse_payment

Status = Line.Status


@dataclass(frozen=True)
class Match:
    key: str
    label: str
    book: Callable[[Line, date], None]
    status: str = Status.MATCHED


def out_of_suspense(line: Line, day: date, memo: str, account: str, party: str = "", document: str = "") -> None:
    legs = [Leg(Account.SUSPENSE, line.amount), Leg(account, -line.amount, party)]
    book(f"match of {line}".lower(), day, memo, legs, document)


def payment_from(party: Party, numbers: Sequence[str] = (), *, deposit: bool = False) -> Match:
    def book_it(line: Line, day: date) -> None:
        line.payment = Payment.objects.create(
            code=f"camt:{line.pk}",
            date=line.date,
            amount=line.amount,
            reference=" ".join(numbers)[:200],
            is_deposit=deposit,
            from_statement=True,
            booked=True,
            **{party.ROLE: party},
        )
        book_payments([line.payment], day)

    what = "Deposit" if deposit else "Payment"
    return Match("payment", f"{what} from {party.code}{' for ' * bool(numbers)}{', '.join(numbers)}", book_it)


def return_of(payment: Payment) -> Match:
    def book_it(line: Line, day: date) -> None:
        reverse_payment(payment, day, "returned by the bank", returned=True)
        Payment.objects.filter(pk=payment.pk).update(returned_on=line.date)
        if isinstance(payment.company, Participant):
            reopen_uncovered([payment.company.code], day)
        line.payment = payment

    return Match(
        f"return {payment}", f"Return of payment {payment} of {payment.date} from {payment.company.code}", book_it
    )


def proceeds_of(demand: Demand) -> Match:
    def book_it(line: Line, day: date) -> None:
        memo = f"Guarantee {demand.guarantee_id} paid by its bank"
        out_of_suspense(line, day, memo, Account.IN_TRANSIT, demand.call.item.party, demand.pk)
        Demand.objects.filter(pk=demand.pk).update(outstanding=F("outstanding") - line.amount)
        line.demand = demand

    return Match(f"demand {demand}", f"Demand {demand} under guarantee {demand.guarantee_id}", book_it)


def confirmation_of(payouts: Sequence[Payout]) -> Match:
    first = payouts[0]
    named = f"{first} to {first.name}" if len(payouts) == 1 else f"The {len(payouts)} payouts of {first.run}"
    return Match(f"payouts {first.pk} {len(payouts)}", named, partial(confirm, payouts))


def return_of_payout(payout: Payout) -> Match:
    def book_it(line: Line, day: date) -> None:
        take_back(payout, Account.SUSPENSE, f"Returned on {line.date}. {line.text}", day)

    return Match(f"returned {payout.pk}", f"Return of {payout} to {payout.name}", book_it)


def already_booked(what: str, **link: Payment | Collateral) -> Match:
    def book_it(line: Line, day: date) -> None:
        out_of_suspense(line, day, f"{line} was already booked as {what}", Account.BANK)
        for name, row in link.items():
            setattr(line, name, row)

    return Match(f"same {what}", f"The same money as {what}", book_it, Status.DUPLICATE)


def cancelling(other: Line) -> Match:
    def book_it(line: Line, day: date) -> None:
        Line.objects.filter(pk=other.pk).update(status=Status.MATCHED, note=f"Cancels out with bank line {line.pk}")

    return Match(
        f"line {other.pk}", f"Cancels out with bank line {other.pk} of {other.date} {other.name}".strip(), book_it
    )


def loaded_by_staff(line: Line, party: Party | None = None) -> Iterator[Match]:
    """Rows of the tables payments and collateral that may be this very money."""
    days = (line.date - NEARBY, line.date + NEARBY)
    unseen = {"amount": line.amount, "bank_lines": None} | ({"participant": party.code} if party else {})
    for payment in Payment.objects.filter(date__range=days, from_statement=False, **unseen):
        yield already_booked(f"payment {payment} from {payment.participant_id}", payment=payment)
    for deposit in Collateral.objects.filter(received__range=days, form=Collateral.Form.CASH, **unseen):
        yield already_booked(f"deposit {deposit} of {deposit.participant_id}", deposit=deposit)


def returnable_payments(line: Line) -> list[Payment]:
    received = Payment.objects.filter(amount=-line.amount, booked=True, returned_on=None, date__lte=line.date)
    return list(received.select_related("participant", "tso").prefetch_related("bank_lines").order_by("-date"))


def sent_by_run() -> dict[str, list[Payout]]:
    found: dict[str, list[Payout]] = {}
    for payout in Payout.objects.filter(status=Payout.Status.SENT).select_related("run").defer("run__file"):
        found.setdefault(str(payout.run), []).append(payout)
    return found


def possible_matches(line: Line) -> list[Match]:
    """Everything of the right amount, for a person to choose from."""
    found = [already_booked(str(line.twin).lower())] if line.twin else []
    if line.amount > 0:
        found += loaded_by_staff(line)
        found += map(proceeds_of, Demand.objects.filter(outstanding__gte=line.amount))
        found += map(return_of_payout, Payout.objects.filter(status=Payout.Status.CONFIRMED, amount=line.amount))
    else:
        for payouts in sent_by_run().values():
            found += [confirmation_of([payout]) for payout in payouts if payout.amount == -line.amount]
            if len(payouts) > 1 and sum(payout.amount for payout in payouts) == -line.amount:
                found.append(confirmation_of(payouts))
        found += map(return_of, returnable_payments(line))
    return found + [cancelling(other) for other in Line.objects.filter(status=Status.PARKED, amount=-line.amount)]
