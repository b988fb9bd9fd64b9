"""A month's statements: what is due to date, less what earlier statements hold."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from sap.core.errors import Refusal
from sap.core.market_time import month_end, month_label, month_of
from sap.core.money import Cents, round_cents
from sap.database.locking import writing
from sap.documents.issuing import Draft, issue
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Tso
from sap.registry.services import working_days
from settlement.reserves.kinds import STATEMENT
from settlement.reserves.models import ReserveMonth
from settlement.reserves.rules.settlement import KINDS, LineKey, Month, Settlement, settle
from settlement.reserves.services.figures import curtailments_in, months_to_settle, read_month

# Those who owe pay first, so that the operator holds the money before it pays out.
DAYS_TO_PAY, DAYS_TO_PAY_OUT = 5, 7


@dataclass(frozen=True)
class Proposal:
    assessment: dict[str, Any]
    drafts: list[Draft]


def statements_of(month: date) -> list[Document]:
    return list(Document.objects.filter(kind=STATEMENT.name, key__startswith=_key(month)).order_by("position"))


def propose(month: date, today: date) -> Proposal:
    """What settling the month today would issue. A TSO for which nothing has changed gets no statement."""
    figures = read_month(month)
    settlement = settle(figures)
    assessment = _assessment(figures, settlement)
    earlier: dict[str, list[Document]] = defaultdict(list)
    held: Counter[LineKey] = Counter()
    for statement in statements_of(month):
        earlier[statement.party_code].append(statement)
        for line in statement.content["lines"]:
            held[LineKey(statement.party_code, line["kind"], line["border"])] += line["amount"]
    keys = sorted(settlement.lines.keys() | held.keys(), key=lambda key: (list(KINDS).index(key.kind), key.border))
    curtailments, calendar, drafts = curtailments_in(month), working_days(), []
    for tso in Tso.objects.filter(code__in={key.tso for key in keys}):
        lines = [_line(key, settlement.lines.get(key, 0), held[key]) for key in keys if key.tso == tso.code]
        if not any(line["amount"] for line in lines):
            continue
        total = sum(line["amount"] for line in lines)
        content = {
            "month": month_label(month),
            "corrects": [statement.number for statement in earlier[tso.code]],
            "lines": lines,
            "assessment": assessment,
            "saving": round_cents(settlement.savings.get(tso.code, 0)),
            "loss": round_cents(settlement.losses.get(tso.code, 0)),
            "trades": _trades(figures, {line["border"] for line in lines}, tso.code),
            "curtailments": [row for row in curtailments if tso.code in (row["requested_by"], *row["costs"])],
        }
        key = f"{_key(month)}{tso.code} {len(earlier[tso.code]) + 1}"
        due = calendar.after(today, DAYS_TO_PAY if total >= 0 else DAYS_TO_PAY_OUT)
        legs = [Leg(Account.BALANCING, -total)]
        drafts.append(Draft(key, STATEMENT.name, tso, month_of(today), today, content, total, due, legs))
    return Proposal(assessment, drafts)


@writing()
def open_month(month: date) -> ReserveMonth:
    if month not in months_to_settle():
        raise Refusal(
            f"No day of {month_label(month)} has been allocated.", "Allocate its days, or name another month."
        )
    return ReserveMonth.objects.get_or_create(month=month)[0]


@writing()
def settle_month(month: date, today: date, *, notify: bool) -> list[Document]:
    if today <= month_end(month):
        raise Refusal(f"{month_label(month)} is not over.", "The comparison of HCZCAM 24(2) needs the whole month.")
    record, proposal = open_month(month), propose(month, today)
    found = proposal.assessment
    record.income, record.day_ahead, record.deficit = found["income"], found["day_ahead"], found["deficit"]
    record.settled_on = today if proposal.drafts else record.settled_on or today
    record.obstacle = ""
    record.save()
    return issue(proposal.drafts, notify=notify)


def _key(month: date) -> str:
    return f"balancing {month_label(month)} "


def _line(key: LineKey, to_date: Cents, earlier: Cents) -> dict[str, Any]:
    return {"kind": key.kind, "border": key.border, "to_date": to_date, "earlier": earlier, "amount": to_date - earlier}


def _assessment(figures: Month, settlement: Settlement) -> dict[str, Any]:
    comparisons = sorted(figures.comparisons.items())
    return {
        "borders": [{"border": border, **comparison._asdict()} for border, comparison in comparisons],
        "income": sum(comparison.income for _, comparison in comparisons),
        "day_ahead": sum(comparison.day_ahead for _, comparison in comparisons),
        "deficit": settlement.deficit,
        "savings": round_cents(sum(settlement.savings.values())),
        "losses": round_cents(sum(settlement.losses.values())),
    }


def _trades(figures: Month, borders: set[str], tso: str) -> list[dict[str, Any]]:
    return [
        {
            "border": border,
            "reserve": f"{trade.route.product} {trade.route.activation}",
            "provider": trade.route.provider.zone,
            "receiver": trade.route.receiver.zone,
            "reserves": round_cents(trade.reserves),
            "capacity": round_cents(trade.capacity),
            "share": str(sum(owner.share for owner in figures.keys[border] if owner.tso == tso)),
        }
        for trade in figures.trades
        if (border := trade.route.direction.border) in borders
    ]
