"""A Sankey chart of how costs flow to tasks, and on to TSOs."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from textwrap import shorten
from typing import NamedTuple

from django.template.loader import render_to_string

from fees.rules.calculation import Calculation
from sap.core.money import Cents, round_ratio

WIDTH, TOP, BAR, LABEL_HEIGHT, GAP = 720, 24, 9, 13, 4
COLUMN_X = (150, 330, 575)
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8a6fd1", "#a6a61c")
GREY = "#8a94a3"
NOT_CHARGED = "not charged to TSOs"

Key = tuple[int, str]  # a column and a name


class Flow(NamedTuple):
    source: Key
    target: Key
    amount: Cents
    task: str


@dataclass
class Node:
    column: int
    name: str
    amount: Cents
    colour: str
    y: float = 0
    height: float = 0

    @property
    def x(self) -> int:
        return COLUMN_X[self.column]

    @property
    def label(self) -> str:
        name = self.name if len(self.name) <= 24 else shorten(self.name, 24, placeholder="…")
        return f"{name} {round_ratio(self.amount, 100_000):,}"

    @property
    def label_x(self) -> int:
        return self.x + BAR + 4 if self.column else self.x - 4

    @property
    def label_y(self) -> float:
        return self.y + self.height / 2 + 3.5


def flows(calculation: Calculation) -> Iterator[Flow]:
    drivers = {cost.item: cost.driver for cost in calculation.basis.costs}
    for task in calculation.tasks.values():
        by_driver: Counter[str] = Counter()
        for item, part in task.indirect.items():
            by_driver[drivers[item]] += part
        sources = [("Direct costs", task.direct_cost), *((f"By {d}", by_driver[d]) for d in sorted(by_driver))]
        for name, cents in (*sources, ("Margin", task.margin)):
            yield Flow((0, name), (1, task.name), cents, task.name)
        for name, cents in task.fees.items() if task.is_sap else [(NOT_CHARGED, task.total)]:
            yield Flow((1, task.name), (2, name), cents, task.name)


def _stack(nodes: list[Node], sizes: dict[Key, Cents], scale: float, height: float) -> None:
    """Spreads a column over the height. A thin bar still gets the room of its label."""
    for node in nodes:
        node.height = sizes[node.column, node.name] * scale
    spare = (height - sum(max(node.height, LABEL_HEIGHT) for node in nodes)) / max(1, len(nodes))
    y = TOP + spare / 2
    for node in nodes:
        room = max(node.height, LABEL_HEIGHT)
        node.y, y = y + (room - node.height) / 2, y + room + spare


def _ribbons(drawn: list[Flow], nodes: dict[Key, Node], scale: float) -> Iterator[dict[str, str]]:
    left = {key: node.y for key, node in nodes.items()}
    right = dict(left)
    for flow in sorted(drawn, key=lambda flow: (nodes[flow.source].y, nodes[flow.target].y)):
        x0, x1, size = nodes[flow.source].x + BAR, nodes[flow.target].x, flow.amount * scale
        y0, y1, mid = right[flow.source], left[flow.target], (x0 + x1) / 2
        right[flow.source] += size
        left[flow.target] += size
        upper = f"M{x0},{y0:.2f} C{mid},{y0:.2f} {mid},{y1:.2f} {x1},{y1:.2f}"
        lower = f"L{x1},{y1 + size:.2f} C{mid},{y1 + size:.2f} {mid},{y0 + size:.2f} {x0},{y0 + size:.2f} Z"
        yield {"path": f"{upper} {lower}", "colour": nodes[1, flow.task].colour}


def flow_chart(calculation: Calculation) -> str:
    """SVG. A negative flow, such as a grant, is in the labels but has no ribbon."""
    every = list(flows(calculation))
    drawn = [flow for flow in every if flow.amount > 0]
    if not drawn:
        return ""
    colours = dict(zip((task.name for task in calculation.sap_tasks), cycle(COLOURS)))
    nodes: dict[Key, Node] = {}
    sizes: dict[Key, Cents] = {}
    for key in dict.fromkeys(key for flow in every for key in (flow.source, flow.target)):
        amount = sum(flow.amount for flow in every if key == (flow.target if key[0] else flow.source))
        nodes[key] = Node(*key, amount, colours.get(key[1], GREY) if key[0] == 1 else GREY)
        sizes[key] = max(sum(flow.amount for flow in drawn if flow[end] == key) for end in (0, 1))
    columns = [[node for node in nodes.values() if node.column == column] for column in range(3)]
    columns[0].sort(key=lambda node: node.name == "Margin")
    columns[2].sort(key=lambda node: (node.name == NOT_CHARGED, -node.amount))
    scale = 380 / max(sum(sizes[node.column, node.name] for node in column) for column in columns)
    height = max(sum(max(sizes[n.column, n.name] * scale, LABEL_HEIGHT) + GAP for n in column) for column in columns)
    for column in columns:
        _stack(column, sizes, scale, height)
    context = {
        "width": WIDTH,
        "height": round(height + TOP),
        "bar": BAR,
        "headings": zip(COLUMN_X, ("Costs", "Tasks", "TSOs"), strict=True),
        "nodes": nodes.values(),
        "ribbons": _ribbons(drawn, nodes, scale),
    }
    return render_to_string("fees/flow.svg", context)
