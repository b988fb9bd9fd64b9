"""Every amount of a TSO's statement: the border's sum, pooling, the key, and what was stated before."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from clearing.auctions.models import Auction
from sap.core.money import Cents, split
from sap.documents.explaining import Amount, Explanation, Input, Link
from sap.documents.models import Document
from sap.documents.wording import amount, figure, long_day, long_month
from settlement.explanations.deriving.auctions import returns_in
from settlement.explanations.deriving.caps import apply_cap, derive_true_up
from settlement.explanations.deriving.derivation import SPLIT, Derivation, added, eur, expect, sum_of
from settlement.explanations.deriving.hours import derive_hours
from settlement.explanations.deriving.keys import line_key
from settlement.explanations.deriving.origins import joined
from settlement.income.models import StatementLine
from settlement.income.printing.tables import TITLES, StatedLine, pool_percent
from settlement.invoicing.models import Kind
from settlement.invoicing.printing.lines import Line

NET = "Net congestion income is the income less returns, remuneration and compensation. A positive net is paid to you."
KEYED = "It is split among the border's TSOs by the key in force on the month's first day."
ARTICLE = "FCA 57"


def statement_amounts(document: Document) -> list[Amount]:
    totals = [
        Amount(
            name,
            title,
            document.content["totals"][name],
            partial(_total, document, name),
            "Summary",
            name == "net",
        )
        for name, title in TITLES.items()
    ]
    return totals + [
        Amount(
            line_key(line["position"], name),
            title,
            line[name],
            partial(_cell, document, line, name),
            _place(line),
            name == "net",
        )
        for line in document.content["lines"]
        for name, title in TITLES.items()
    ]


def _place(line: Line) -> str:
    return f"{line['border']}, {long_month(line['delivery_month'])}" + (" (correction)" if line["corrects"] else "")


def _total(document: Document, name: str) -> Explanation:
    parts = [(_place(line), line[name], line_key(line["position"], name)) for line in document.content["lines"]]
    summary = NET if name == "net" else "The sum over your borders and delivery months."
    return sum_of(summary, ARTICLE, parts, TITLES[name]).explains(document.content["totals"][name])


def _cell(document: Document, line: Line, name: str) -> Explanation:
    if name == "net":
        parts = [
            (TITLES[n], line[n] if n == "income" else -line[n], line_key(line["position"], n)) for n in WHOLE_BORDER
        ]
        return sum_of(NET, ARTICLE, parts, "Net").explains(line["net"])
    stated = StatedLine(document.party_code, line)
    derivation = WHOLE_BORDER[name](stated)
    expect(derivation.cents, stated.workings["amounts"][name])
    _take_share(derivation, stated)
    if name == "compensation" and stated.invoked:
        _add_invoked(derivation, stated)
    if line["corrects"]:
        _less_stated(derivation, stated, name)
    return derivation.explains(line[name])


def _income(stated: StatedLine) -> Derivation:
    derivation = Derivation(f"A border's income is the month's instalments of its auctions. {KEYED}", "HAR 63")
    instalments = stated.workings["instalments"]
    for auction in Auction.objects.filter(code__in=instalments).select_related("source"):
        derivation.add(
            f"Auction {auction.code}", "the instalments of all winners", instalments[auction.code], "HAR 63(4)"
        )
        product = f"{long_day(auction.first_day)} to {long_day(auction.last_day)}"
        derivation.inputs.append(Input(f"Auction {auction.code}", product, auction.origin))
    _pool(derivation, stated, "income")
    return derivation


def _returns(stated: StatedLine) -> Derivation:
    derivation = Derivation(f"Returned rights are paid the price of the auction they went to. {KEYED}", "HAR 40")
    energy: Counter[tuple[str, str, Cents]] = Counter()
    for paid in returns_in(stated.workings):
        energy[paid.to_auction, f"{paid.from_zone}→{paid.to_zone}", paid.price] += paid.mw * paid.hours
    for (auction, direction, price), mwh in sorted(energy.items()):
        derivation.add(
            f"{direction} returned to {auction}", f"{mwh:,} MWh × {amount(price)} EUR/MWh", mwh * price, "HAR 40"
        )
    _pool(derivation, stated, "returns")
    return derivation


def _pool(derivation: Derivation, stated: StatedLine, name: str) -> None:
    pool = stated.workings["pool"]
    if not pool or not pool[name]["pool"]:
        return
    pooled, raised, received = (pool[name][part] for part in ("pool", "raised", "received"))
    derivation.note("Of this, flow-based and put into the pool", "", eur(raised))
    derivation.note(f"The pool of {pool['region']}", f"from {', '.join(pool['borders'])}", eur(pooled), ARTICLE)
    formula = f"{amount(pooled)} × {figure(pool_percent(pool))}%, its mean share of the hourly day-ahead income"
    derivation.note("The border's part of the pool", formula, eur(received), ARTICLE)
    terms = [derivation.cents, -raised, received]
    derivation.arrive("The border, after pooling", added(terms), sum(terms), row="Pooling: received less raised")
    derivation.inputs.append(Input("Day-ahead income of the border", f"{pool['hours']} hours", joined(pool["origins"])))


def _remuneration(stated: StatedLine) -> Derivation:
    summary = f"Rights that are not nominated, and financial rights, earn the day-ahead price spread. {KEYED}"
    return derive_hours(
        summary, "HAR 48", stated.workings, lambda kind, *_: kind in (Kind.UIOSI, Kind.FTR), None, "Paid to all holders"
    )


def _compensation(stated: StatedLine) -> Derivation:
    summary = (
        f"Curtailment for operational security is compensated up to the border's cap. {KEYED} "
        "Force majeure and emergencies fall on the TSO that invoked them."
    )
    workings = stated.workings
    derivation = derive_hours(
        summary, "HAR 59", workings, lambda kind, *_: kind == Kind.SECURITY, None, "Claimed for security"
    )
    if workings["cap"]:
        apply_cap(derivation, workings["cap"], None)
    if workings["year"]:
        year = derive_true_up(workings["year"], None)
        _include(derivation, year, "With the year's true-up", "HAR 65(7)")
    return derivation


def _include(derivation: Derivation, other: Derivation, label: str, article: str) -> None:
    explained = other.explains(other.cents)
    derivation.steps += explained.steps
    derivation.inputs += explained.inputs
    derivation.charts += explained.charts
    derivation.tables += explained.tables
    terms = [derivation.cents, other.cents]
    derivation.arrive(label, added(terms), sum(terms), article)


def _take_share(derivation: Derivation, stated: StatedLine) -> None:
    whole, key = derivation.cents, stated.key
    own = split(whole, key).get(stated.tso, 0) if key else 0
    formula = f"{amount(whole)} × {figure(stated.percent)}%; {SPLIT}"
    derivation.arrive("Your share", formula, own, ARTICLE, row="Less the other TSOs' shares")
    for tso, _, valid_from, origin in stated.workings["key"]:
        value = f"{figure(100 * key[tso])}% from {long_day(valid_from)}"
        derivation.inputs.append(Input(f"Share of {tso}", value, origin))


def _add_invoked(derivation: Derivation, stated: StatedLine) -> None:
    label = "Force majeure and emergencies that you invoked"
    invoked = derive_hours("", "HAR 60, 61", stated.workings, lambda *line: line[-1] == stated.tso, None, label)
    _include(derivation, invoked, "With what you invoked", "FCA 56(3), CACM 72")


def _less_stated(derivation: Derivation, stated: StatedLine, name: str) -> None:
    month, border = stated.place
    rows = StatementLine.objects.filter(
        document__in=stated.line["corrects"], border=border, delivery_month=f"{month}-01"
    )
    terms = [derivation.cents]
    for number, position, cents in rows.order_by("pk").values_list("document_id", "position", name):
        derivation.note(f"Already stated on {number}", "", eur(cents), link=Link(line_key(position, name), number))
        terms.append(-cents)
    derivation.arrive("This correction", added(terms), sum(terms), row="Less already stated")


WHOLE_BORDER: dict[str, Callable[[StatedLine], Derivation]] = {
    "income": _income,
    "returns": _returns,
    "remuneration": _remuneration,
    "compensation": _compensation,
}
