"""A statement and its detail as tables. They hold each border's sums, and no participant's position."""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from sap.core.money import euros
from sap.documents.models import Document
from sap.documents.spreadsheets import Cell, Column, Table, decimal, money
from sap.documents.workings import recall
from settlement.income.rules import Amounts
from settlement.invoicing.models import Kind

TITLES = {
    "income": "Income",
    "returns": "Returns",
    "remuneration": "Remuneration",
    "compensation": "Compensation",
    "net": "Net",
}
PLACE = (Column("Delivery month"), Column("Border"))


class StatedLine:
    """A line of a statement with the workings of its border and month."""

    def __init__(self, tso: str, line: Mapping[str, Any]) -> None:
        self.tso, self.line, self.workings = tso, line, recall(line["workings"])
        self.place: tuple[str, str] = (line["delivery_month"], line["border"])
        self.key = {code: Fraction(share) for code, share, *_ in self.workings["key"]}
        self.share = self.key.get(tso, Fraction(0))
        self.invoked: int = self.workings["invoked"].get(tso, 0)

    @property
    def percent(self) -> Fraction:
        return 100 * self.share


def stated_lines(document: Document) -> list[StatedLine]:
    return [StatedLine(document.party_code, line) for line in document.content["lines"]]


def statement_table(document: Document) -> Table:
    rows = [
        (line["delivery_month"], line["border"], *(euros(line[name]) for name in TITLES), ", ".join(line["corrects"]))
        for line in document.content["lines"]
    ]
    columns = [*PLACE, *map(money, TITLES.values()), Column("Corrects")]
    return Table("Statement", columns, rows, "Net is income less returns, remuneration and compensation.")


def detail_tables(lines: list[StatedLine]) -> list[Table]:
    sharing = [*PLACE, Column("Amount"), money("Whole border", summed=False), Column("Your share (%)", 4)]
    sharing += [
        money(title, summed=False) for title in ("Invoked by you", "Yours to date", "Stated before", "Stated now")
    ]
    payouts = [*PLACE, Column("Kind"), Column("Direction"), Column("MWh", 0, True), money("Whole border")]
    pooling = [*PLACE, Column("Region"), Column("Amount"), money("Raised by the border"), money("Pool", summed=False)]
    pooling += [Column("Border's weight (%)", 4), money("Received by the border")]
    auctions = [*PLACE, Column("Auction"), money("Whole border")]
    kinds = (
        ("Sharing", sharing, _sharing, "Each amount is split by the key in force on the month's first day."),
        ("Auctions", auctions, _auctions, "The month's instalments, before pooling."),
        ("Payouts", payouts, _payouts, "What holders were credited, before pooling."),
        ("Pooling", pooling, _pooling, "Flow-based amounts are shared in the region by day-ahead income."),
    )
    tables = [Table(title, cols, [r for line in lines for r in rows(line)], note) for title, cols, rows, note in kinds]
    return [table for table in tables if table.rows]


def _sharing(stated: StatedLine) -> Iterator[tuple[Cell, ...]]:
    line = stated.line
    for name in Amounts._fields:
        invoked = stated.invoked if name == "compensation" else 0
        own = map(euros, (invoked, line["total"][name], line["billed"][name], line[name]))
        yield *stated.place, TITLES[name], euros(stated.workings["amounts"][name]), decimal(stated.percent), *own


def _auctions(stated: StatedLine) -> Iterator[tuple[Cell, ...]]:
    for auction, cents in sorted(stated.workings["instalments"].items()):
        yield *stated.place, auction, euros(cents)


def _payouts(stated: StatedLine) -> Iterator[tuple[Cell, ...]]:
    workings = stated.workings
    cents: Counter[tuple[str, str]] = Counter()
    energy: Counter[tuple[str, str]] = Counter()
    for _, _, from_zone, to_zone, _, mw, hours, price, *_ in workings["returned"]:
        cents[Kind.RETURN, f"{from_zone}→{to_zone}"] += mw * hours * price
        energy[Kind.RETURN, f"{from_zone}→{to_zone}"] += mw * hours
    for _, kind, from_zone, to_zone, _, amount, mwh in workings["earned"]:
        direction = f"{from_zone}→{to_zone}" if from_zone else ""
        cents[kind, direction] += amount
        energy[kind, direction] += mwh
    if workings["cap"]:
        cents[Kind.SECURITY, ""] = sum(workings["cap"]["due"].values())
    if workings["year"]:
        cents[Kind.CAP_TRUE_UP, ""] = sum(workings["year"]["true_up"].values())
    for (kind, direction), amount in sorted(cents.items()):
        yield *stated.place, str(Kind(kind).label), direction, energy[kind, direction] or None, euros(amount)


def _pooling(stated: StatedLine) -> Iterator[tuple[Cell, ...]]:
    if pool := stated.workings["pool"]:
        weight = decimal(pool_percent(pool))
        for name in ("income", "returns"):
            raised, pooled, received = (euros(pool[name][part]) for part in ("raised", "pool", "received"))
            if pooled:
                yield *stated.place, pool["region"], TITLES[name], raised, pooled, weight, received


def pool_percent(pool: Mapping[str, Any]) -> Fraction:
    """The weights of a pool's borders add up to the hours of the month."""
    return Fraction(100 * pool["weight_millionths"], 10**6 * pool["hours"])
