"""How each line of a balancing capacity statement came about."""

from functools import partial
from typing import Any

from sap.documents.explaining import EXPLAINERS, Amount, Explainer, Explanation, Step
from sap.documents.models import Document
from sap.documents.wording import amount
from settlement.reserves.kinds import STATEMENT
from settlement.reserves.rules.settlement import KINDS

Content = dict[str, Any]


def amounts(document: Document) -> list[Amount]:
    content = document.content
    lines = [
        Amount(
            f"{line['kind']}-{number}",
            KINDS[line["kind"]].title,
            line["amount"],
            partial(_explain, content, line),
            group=line["border"] or "All borders",
        )
        for number, line in enumerate(content["lines"], 1)
    ]
    steps = [Step(f"{each.label}, {each.group}", "", _eur(each.cents)) for each in lines]
    total = Explanation("The sum of the lines.", "HCZCAM 24", [*steps, Step("Total", "", _eur(document.total))])
    return [*lines, Amount("total", "Total", document.total, lambda: total, is_total=True)]


def _eur(cents: int) -> str:
    return f"{amount(cents)} EUR"


def _explain(content: Content, line: Content) -> Explanation:
    kind = KINDS[line["kind"]]
    if line["kind"].startswith("deficit"):
        steps = _deficit_steps(content, line)
    elif line["kind"].startswith("firmness"):
        steps = _firmness_steps(content, line)
    else:
        steps = _trade_steps(content, line)
    difference = f"{amount(line['to_date'])} − {amount(line['earlier'])} on earlier statements"
    return Explanation(kind.rule, kind.article, [*steps, Step("On this statement", difference, _eur(line["amount"]))])


def _trade_steps(content: Content, line: Content) -> list[Step]:
    figure, price = ("reserves", "the providing zone's price")
    if not line["kind"].startswith("reserves"):
        figure, price = ("capacity", "the difference of the two zones' prices")
    trades = [trade for trade in content["trades"] if trade["border"] == line["border"]]
    steps = [
        Step(f"{t['reserve']} from {t['provider']} for {t['receiver']}", f"Σ MW × hours × {price}", _eur(t[figure]))
        for t in trades
    ]
    by_key = trades and line["kind"] == "congestion_income"
    return [*steps, Step("Your part", f"key: {trades[0]['share']}" if by_key else "by demand", _eur(line["to_date"]))]


def _deficit_steps(content: Content, line: Content) -> list[Step]:
    month = content["assessment"]
    own, everyone = ("saving", "savings") if line["kind"] == "deficit_share" else ("loss", "losses")
    ratio = f"× {amount(content[own])} ÷ {amount(month[everyone])}" if month[everyone] else "by demand"
    return [
        Step("Deficit", f"{amount(month['day_ahead'])} − {amount(month['income'])}, or 0", _eur(month["deficit"])),
        Step(f"Your {own} among all {everyone}", f"{amount(month['deficit'])} {ratio}", _eur(line["to_date"])),
    ]


def _firmness_steps(content: Content, line: Content) -> list[Step]:
    return [
        Step(f"Curtailment {row['code']}, requested by {row['requested_by']}", f"costs of {tso}", _eur(cost))
        for row in content["curtailments"]
        if row["border"] == line["border"]
        for tso, cost in row["costs"].items()
        if content["party"]["code"] == (row["requested_by"] if line["kind"] == "firmness_cost" else tso)
    ]


EXPLAINERS.add(Explainer(STATEMENT.name, amounts))
