"""The fee application report as a workbook: every figure is a formula that leads back to the inputs."""

from io import BytesIO

import xlsxwriter

from fees.presentation.edition import Baseline, Edition
from fees.rules.calculation import Calculation
from fees.rules.changes import changes, stepping_ratios
from fees.workbook.costs import CostPages, cost_pages
from fees.workbook.keys import key_pages
from fees.workbook.page import EUROS, TEXT, Cell, Formula, Page
from fees.workbook.splitting import add_split, split_page
from sap.core.market_time import midnight
from sap.core.money import Cents, euros
from sap.documents.models import Document


def report_workbook(document: Document) -> bytes:
    edition = Edition(document.content)
    calculation = edition.calculation
    costs = cost_pages(calculation)
    keys, ratios = key_pages(calculation)
    shares = split_page("Shares", "Each task's total by the final ratios.", "Task", "TSO")
    parts = {
        t.name: add_split(shares, t.name, t.total, costs.totals[t.name], ratios[t.name]) for t in calculation.sap_tasks
    }
    fees, charged, gaps = _fees(edition, parts)
    pages = [_checks(document, calculation, costs, charged, gaps), fees, *costs.pages, *keys, shares]
    for name, baseline in (("Last year", edition.last_year), ("In force", edition.amends)):
        pages += _change(name, baseline, calculation, costs, shares) if baseline else []
    title, buffer = f"Fee report {calculation.basis.year}, version {document.content['version']}", BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": midnight(document.issued)})
        for page in pages:
            page.write(book, title)
    return buffer.getvalue()


def _fees(edition: Edition, parts: dict[str, dict[str, str]]) -> tuple[Page, str, str]:
    """With the formulas of all fees, and of how far they are from the report."""
    calculation = edition.calculation
    tasks = {f"task{index}": task for index, task in enumerate(calculation.sap_tasks)}
    columns = {
        "tso": ("TSO", TEXT),
        "name": ("Name", TEXT),
        **{column: (task.name, EUROS) for column, task in tasks.items()},
        "fee": ("Yearly fee", EUROS),
        "reported": ("In the report", EUROS),
        "gap": ("Difference", EUROS),
    }
    page, rows = Page("Fees", "SAP 65(4)(f). In euros, without VAT.", columns), []
    for tso, fee in calculation.fees.items():
        reported = sum(edition.content["fees"][tso].values())
        row: dict[str, Cell] = {
            "tso": tso,
            "name": edition.names[tso],
            "fee": Formula(f"ROUND(SUM([task0]:[task{len(tasks) - 1}]),2)", euros(fee)),
            "reported": euros(reported),
            "gap": Formula("ROUND([fee]-[reported],2)", euros(fee - reported)),
        }
        rows.append(
            row | {c: Formula(parts[t.name][tso], euros(t.fees[tso])) for c, t in tasks.items() if tso in t.fees}
        )
    block = page.add(rows)
    total = page.add_total({c: euros(task.total) for c, task in tasks.items()} | {"fee": euros(calculation.total)})
    return page, page.cell("fee", total), f"SUMPRODUCT(ABS({page.cells('gap', block)}))"


def _checks(document: Document, calculation: Calculation, costs: CostPages, charged: str, gaps: str) -> Page:
    columns = {
        "what": ("Check", TEXT),
        "found": ("Found", EUROS),
        "wanted": ("Should be", EUROS),
        "ok": ("Holds", TEXT),
    }
    page = Page("Checks", f"Document {document.number} of {document.issued}.", columns)

    def check(what: str, found: str, wanted: str, cents: Cents) -> dict[str, Cell]:
        verdict = Formula('IF(ROUND([found]-[wanted],2)=0,"yes","NO")', "yes")
        return {
            "what": what,
            "found": Formula(found, euros(cents)),
            "wanted": Formula(wanted, euros(cents)),
            "ok": verdict,
        }

    budget = sum(cost.amount for cost in calculation.basis.costs)
    page.add(
        [
            check("The tasks bear all the costs", costs.allocated, costs.all_costs, budget),
            check("The fees add up to the SAP tasks' costs and margin", charged, costs.chargeable, calculation.total),
            check("Every TSO's fee is the one in the report", gaps, "0", 0),
            {},
            {"what": "Blue numbers on yellow are inputs. Every other number is a formula."},
            {"what": "Costs, Drivers and Margin lead through Indirect costs to Tasks."},
            {"what": "Borders and Structure lead to Keys. Tasks and Keys lead through Shares to Fees."},
            {"what": "Change an input and the fees follow. To add a border or a TSO, use What if in the admin."},
        ]
    )
    return page


def _change(name: str, baseline: Baseline, calculation: Calculation, costs: CostPages, shares: Page) -> list[Page]:
    old = baseline.calculation
    budget = split_page(f"{name}, step 1", f"The new totals at the ratios of {baseline.label}.", "Task", "TSO")
    keys = split_page(f"{name}, step 2", "The new totals and mix of keys, on the old borders.", "Task", "TSO")
    for task in calculation.sap_tasks:
        for step, ratios in zip((budget, keys), stepping_ratios(old, task), strict=True):
            add_split(step, task.name, task.total, costs.totals[task.name], ratios)
    titles = {
        "before": baseline.label,
        "budget": "Budget",
        "keys": "Keys",
        "borders": "Borders",
        "after": "This report",
    }
    columns = {"tso": ("TSO", TEXT)} | {column: (title, EUROS) for column, title in titles.items()}
    page, found = (
        Page(name, "Why each fee has changed: the budget, then the keys, then the borders.", columns),
        changes(old, calculation),
    )
    first, second, last = (step.sum_where("amount", "to", "[tso]") for step in (budget, keys, shares))
    page.add(
        [
            {
                "tso": tso,
                "before": euros(change.before),
                "budget": Formula(f"ROUND({first}-[before],2)", euros(change.budget)),
                "keys": Formula(f"ROUND({second}-[before]-[budget],2)", euros(change.keys)),
                "borders": Formula("ROUND([after]-[before]-[budget]-[keys],2)", euros(change.borders)),
                "after": Formula(last, euros(change.after)),
            }
            for tso, change in found.items()
        ]
    )
    page.add_total({column: euros(sum(getattr(change, column) for change in found.values())) for column in titles})
    return [page, budget, keys]
