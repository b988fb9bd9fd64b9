"""How the amounts of an invoice to a TSO came about."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from fees.kinds import FEE_INVOICE
from fees.presentation.edition import Edition
from fees.presentation.places import share_workings
from fees.rules.figures import as_percent
from fees.services.pools import shares_in
from sap.documents.explaining import EXPLAINERS, Amount, Explainer, Explanation, Input, Step
from sap.documents.models import Document
from sap.documents.wording import amount, figure


def _fee(invoice: Document, line: dict[str, Any]) -> Explanation:
    calculation = Edition(Document.objects.get(number=invoice.content["report"]).content).calculation
    task, tso, months = calculation.tasks.get(line["name"]), invoice.party_code, invoice.content["instalments_left"]
    steps, inputs = [], []
    if task and tso in task.fees:
        steps = [Step(w.label, w.formula, w.result, w.article) for w in share_workings(calculation, task, tso)]
        costs = [cost for cost in calculation.basis.costs if cost.item in task.direct or cost.item in task.indirect]
        inputs = [Input(cost.item, f"{amount(cost.amount)} EUR", cost.origin) for cost in costs]
    formula = f"({amount(line['total'])} − {amount(line['before'])} invoiced before) ÷ {months}, rounded toward zero"
    summary = f"The fee in report {invoice.content['report']}, less what was invoiced, over the instalments left."
    return Explanation(
        summary, "SAP 11", [*steps, Step("Instalment", formula, f"{amount(line['amount'])} EUR")], inputs
    )


def _pool_steps(pool: dict[str, Any], tso: str) -> Iterator[Step]:
    shares = shares_in(pool)
    for share in (share for share in shares if share.member.tso == tso):
        own, everyone = figure(share.member.consumption_gwh), [other.member for other in shares]
        national = figure(sum(m.consumption_gwh for m in everyone if m.country == share.member.country))
        countries, whole = len({m.country for m in everyone}), figure(sum(m.consumption_gwh for m in everyone))
        yield Step("By country", f"1/8 ÷ {countries} countries × {own} ÷ {national} GWh", as_percent(share.by_country))
        yield Step("By consumption", f"5/8 × {own} ÷ {whole} GWh", as_percent(share.by_consumption))
        yield Step("By TSO", f"2/8 ÷ {len(shares)} TSOs", as_percent(share.by_tso))
        yield Step("Share", f"{amount(pool['amount'])} × {as_percent(share.ratio)}", f"{amount(share.amount)} EUR")


def _share(invoice: Document, line: dict[str, Any]) -> Explanation:
    steps = _pool_steps(Document.objects.get(number=invoice.content["report"]).content, invoice.party_code)
    last = Step("Difference", f"{amount(line['total'])} − {amount(line['before'])}", f"{amount(line['amount'])} EUR")
    summary = f"The share in report {invoice.content['report']}, less what was invoiced before."
    return Explanation(summary, "HCZCAM 28", [*steps, last])


def _arithmetic(label: str, formula: str, cents: int) -> Explanation:
    return Explanation(f"{label} of this invoice.", "SAP 11(4)", [Step(label, formula, f"{amount(cents)} EUR")])


def amounts(invoice: Document) -> list[Amount]:
    content = invoice.content
    explain, group = (_fee, f"SAP fee {content['year']}") if content["year"] else (_share, "Common costs")
    net, vat = amount(content["net"]), content["vat"]
    return [
        *(
            Amount(f"line-{number}", line["name"], line["amount"], partial(explain, invoice, line), group)
            for number, line in enumerate(content["lines"], 1)
        ),
        Amount("vat", "VAT", vat, partial(_arithmetic, "VAT", f"{content['vat_percent']}% × {net}", vat)),
        Amount(
            "total",
            "Payable",
            invoice.total,
            partial(_arithmetic, "The total", f"{net} + {amount(vat)}", invoice.total),
            is_total=True,
        ),
    ]


EXPLAINERS.add(Explainer(FEE_INVOICE.name, amounts))
