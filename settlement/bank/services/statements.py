"""Taking in a bank statement, once."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict, astuple

from sap.core.digests import digest
from sap.core.errors import Problem, Refusal
from sap.core.money import plain
from sap.files.context import LoadContext
from sap.registry.models import MarketClock, Operator
from settlement.bank.camt import AGAIN, BankStatement
from settlement.bank.models import Line, Statement
from settlement.bank.services.matching import book_lines

ALIKE = ("date", "amount", "bank_reference", "end_to_end", "iban", "text")


def _problem(statement: BankStatement, cause: str, remedy: str) -> Problem:
    return Problem(f"Statement {statement.identifier} {cause}", remedy, statement.file, statement.line)


def faults_of(statement: BankStatement) -> Iterator[Problem]:
    if statement.reached != statement.closing:
        sums = f"{plain(statement.opening)} plus entries of {plain(statement.reached - statement.opening)}"
        cause = f"does not add up: {sums} is {plain(statement.reached)}, but it closes at {plain(statement.closing)}."
        yield _problem(statement, cause, AGAIN)
    if len(statement.currencies) > 1:
        yield _problem(statement, f"mixes the currencies {' and '.join(statement.currencies)}.", AGAIN)


def _unbookable(statement: BankStatement, operator: Operator | None) -> Iterator[Problem]:
    if statement.currencies != ("EUR",):
        currency = f"is in {statement.currencies[0]}" if statement.currencies else "states no currency"
        yield _problem(statement, f"{currency}, and only euros can be booked.", "Load the euro account's statement.")
    if operator is None:
        yield _problem(
            statement, "cannot be booked before the operator's account is known.", "Load the table operator."
        )
    elif statement.account != operator.iban and not Statement.objects.filter(account=statement.account).exists():
        cause = f"is for the account {statement.account}, but the operator's is {operator.iban}."
        yield _problem(statement, cause, "Load that account's statement.")


def take_in(statement: BankStatement, context: LoadContext) -> None:
    operator, title = Operator.objects.first(), f"Statement {statement.identifier}"
    if problems := list(_unbookable(statement, operator)):
        if operator or not context.dry_run:
            raise Refusal(problems)
        context.notes += [problem.cause for problem in problems]  # with no market, a dry run is only a reader
        return
    head = {name: getattr(statement, name) for name in ("account", "date", "page")}
    said = [list(map(str, astuple(movement))) for movement in statement.movements]
    fingerprint = digest([*map(str, head.values()), statement.opening, statement.closing, sorted(said)])
    if known := Statement.objects.filter(fingerprint=fingerprint).first():
        context.notes.append(f"{title} was loaded before, from {known.source}; nothing is booked twice.")
        return
    if known := Statement.objects.filter(identifier=statement.identifier, **head).first():
        cause = f"of {statement.date} was loaded before, from {known.source}, and said something else."
        raise Refusal(_problem(statement, cause, "Ask the bank which is right."))
    latest = Statement.objects.filter(account=statement.account).first()
    stored = Statement.objects.create(
        **head,
        **{name: getattr(statement, name) for name in ("identifier", "opening", "closing", "entries")},
        fingerprint=fingerprint,
        source_id=context.source_id(statement.file),
    )
    lines = [Line(statement=stored, **asdict(movement)) for movement in statement.movements]
    if latest and latest.closing != statement.opening:
        context.notes.append(
            f"{title} opens at {plain(statement.opening)}, but the latest one, {latest}, closed at "
            f"{plain(latest.closing)}. A statement may be missing, or they may overlap."
        )
        _mark_twins(lines, statement.account)
    Line.objects.bulk_create(lines)
    if clock := MarketClock.objects.first():
        book_lines(clock.day)  # payments come first in a day, so those of the next day to run need not wait
    if counts := Counter(line.get_status_display().lower() for line in stored.lines.order_by("status")):
        context.notes.append(f"{title}: {'; '.join(f'{status}: {count}' for status, count in counts.items())}.")


def _mark_twins(lines: list[Line], account: str) -> None:
    """Where statements do not follow on, a line seen before may be the same money or a second payment."""
    earlier = defaultdict(list)
    for pk, *alike in Line.objects.filter(
        statement__account=account, date__in={line.date for line in lines}, twin=None
    ).values_list("pk", *ALIKE):
        earlier[tuple(alike)].append(pk)
    for line in lines:
        if twins := earlier[tuple(getattr(line, name) for name in ALIKE)]:
            line.twin_id = twins.pop()
