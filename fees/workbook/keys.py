"""The sheets that take borders and the fee structure to final ratios."""

from datetime import date
from fractions import Fraction

from fees.rules.calculation import Calculation
from fees.rules.keys import TaskKeys, side_counts
from fees.workbook.page import NUMBER, RATIO, TEXT, WHOLE, Cell, Formula, Page


def _borders(calculation: Calculation) -> tuple[Page, dict[date, range]]:
    tasks = {f"task{index}": task.name for index, task in enumerate(calculation.sap_tasks)}
    page = Page(
        "Borders",
        "Each side of a border counts 1, divided by its TSOs' shares (SAP 63(2)). 1 marks a task that it uses.",
        {
            "border": ("Border", TEXT),
            "start": ("From", TEXT),
            "side": ("Side", TEXT),
            "tso": ("TSO", TEXT),
            "share": ("Share of the income", RATIO),
            "count": ("Counts", NUMBER),
            **{column: (task, WHOLE) for column, task in tasks.items()},
        },
    )
    spans = {}
    for period in calculation.basis.periods:
        blocks = []
        for border, key in sorted(period.keys.items()):
            counts = side_counts(key)
            uses = {c: int(task in period.uses and border in period.borders_of(task)) for c, task in tasks.items()}
            for side in sorted({stake.side for stake in key}):
                formula = "IF(SUM([share:])=0,1/ROWS([share:]),[share]/SUM([share:]))"
                same: dict[str, Cell] = {"border": border, "start": period.start.isoformat(), **uses}
                stakes = [stake for stake in key if stake.side == side]
                blocks.append(
                    page.add([same | s._asdict() | {"count": Formula(formula, counts[s.tso])} for s in stakes])
                )
        spans[period.start] = range(blocks[0].start, blocks[-1].stop)
    return page, spans


def _key_rows(task: str, keys: TaskKeys, own: str, counts: str, mix: str, weight: str) -> list[dict[str, Cell]]:
    return [
        {
            "task": task,
            "start": keys.period.start.isoformat(),
            "tso": tso,
            "uses": Formula(f"IF(SUMPRODUCT({own})>0,1,0)", 1),
            "count": Formula(f"SUMPRODUCT({own},{counts})", of.count),
            "border_key": Formula("[count]/SUM([count:])", of.border_key),
            "tso_key": Formula("[uses]/SUM([uses:])", of.tso_key),
            "ratio": Formula(f"{mix}*[border_key]+(1-{mix})*[tso_key]", of.ratio),
            "weighted": Formula(f"[ratio]*{weight}", of.ratio * keys.weight),
        }
        for tso, of in keys.tsos.items()
    ]


def key_pages(calculation: Calculation) -> tuple[list[Page], dict[str, dict[str, Fraction | Formula]]]:
    """With the formula of each final ratio, by task and TSO, for a sheet that has the TSO in its column `to`."""
    borders, spans = _borders(calculation)
    head = {"task": ("Task", TEXT), "start": ("From", TEXT)}
    structure = Page(
        "Structure",
        "Each task's mix of the two keys (SAP 65(4)(b)). After an update, each period counts by its days.",
        head | {"mix": ("Border key's part", RATIO), "days": ("Days", WHOLE), "weight": ("Part of the year", RATIO)},
    )
    page = Page(
        "Keys",
        "The TSOs that use each task, their borders and their ratios (SAP 63; SAP 65(4)(c) to (e)).",
        head
        | {
            "tso": ("TSO", TEXT),
            "uses": ("Uses the task", WHOLE),
            "count": ("Border count", NUMBER),
            "border_key": ("Border key", RATIO),
            "tso_key": ("TSO key", RATIO),
            "ratio": ("Ratio", RATIO),
            "weighted": ("× part of the year", RATIO),
        },
    )
    ratios: dict[str, dict[str, Fraction | Formula]] = {}
    for index, task in enumerate(calculation.sap_tasks):
        periods: list[dict[str, Cell]] = [
            {
                "task": task.name,
                "start": keys.period.start.isoformat(),
                "mix": keys.mix,
                "days": calculation.basis.days_of(keys.period),
                "weight": Formula("[days]/SUM([days:])", keys.weight),
            }
            for keys in task.keys
        ]
        blocks = []
        for keys, row in zip(task.keys, structure.add(periods), strict=True):
            span = spans[keys.period.start]
            own = f"EXACT({borders.cells('tso', span)},[tso])*{borders.cells(f'task{index}', span)}"
            cells = borders.cells("count", span), structure.cell("mix", row), structure.cell("weight", row)
            blocks.append(page.add(_key_rows(task.name, keys, own, *cells)))
        formula = page.sum_where("weighted", "tso", "[to]", range(blocks[0].start, blocks[-1].stop))
        ratios[task.name] = {tso: Formula(formula, ratio) for tso, ratio in task.ratios.items()}
    return [structure, borders, page], ratios
