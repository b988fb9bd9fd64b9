"""Charts as inline SVG, for pages and PDFs alike: no Django, no script and no stylesheet.

Values become floats only to be placed; labels are written from the values as given.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from html import escape

Value = int | float | Decimal | Fraction
Series = Mapping[str, Sequence[Value | None]]  # by name, one value for each label; None leaves a gap
Points = Mapping[str, Sequence[tuple[Value, Value]]]

COLOURS = ("#0e6b7d", "#e0902a", "#6f5bb5", "#4c9f58", "#c4485b", "#5aa9d6", "#8a6d4b", "#8b95a1")
INK, GRID = "#55606e", "#e4e8ec"
LEFT, RIGHT, BOTTOM, LINE_HEIGHT, LETTER_WIDTH = 52, 14, 28, 18, 6.6
SIZE = (640, 260)
HALF_PAGE = (480, 240)


class Svg(str):
    """Escaped already, so a template shows it as it is."""

    def __html__(self) -> str:
        return self


def short(value: float) -> str:
    for limit, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if abs(value) >= limit:
            return f"{value / limit:.4g}{suffix}"
    return f"{value + 0:.4g}"


def round_ticks(low: float, high: float) -> list[float]:
    """About five round numbers that cover the range and zero."""
    low, high = min(low, 0), max(high, 0)
    rough = (high - low or 4) / 4
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= rough)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


class _Canvas:
    def __init__(self, names: Sequence[str], values: Sequence[float], unit: str, size: tuple[int, int]) -> None:
        self.width, self.height = size
        self.parts: list[str] = []
        self.top = self._legend(names if len(names) > 1 else [], unit) + LINE_HEIGHT
        self.ticks = round_ticks(min(values, default=0), max(values, default=0))
        for tick in self.ticks:
            y, colour = self.y(tick), GRID if tick else INK
            self.parts.append(f'<path d="M{LEFT} {y:.1f}H{self.width - RIGHT}" stroke="{colour}" stroke-width=".8"/>')
            self.text(LEFT - 6, y + 4, short(tick), "end")

    def _legend(self, names: Sequence[str], unit: str) -> int:
        self.text(0, 12, unit, "start")
        x, y = max(LEFT, len(unit) * LETTER_WIDTH + 20), 12
        for index, name in enumerate(names):
            needed = 30 + len(name) * LETTER_WIDTH
            if x + needed > self.width:
                x, y = LEFT, y + LINE_HEIGHT
            self.parts.append(f'<rect x="{x:.1f}" y="{y - 9}" width="10" height="10" rx="2" fill="{_colour(index)}"/>')
            self.text(x + 14, y, name, "start")
            x += needed
        return y

    def x(self, share: float) -> float:
        return LEFT + share * (self.width - LEFT - RIGHT)

    def y(self, value: Value) -> float:
        share = (float(value) - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return self.height - BOTTOM - share * (self.height - BOTTOM - self.top)

    def text(self, x: float, y: float, text: str, anchor: str = "middle") -> None:
        place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
        self.parts.append(f'<text {place} font-size="11.5" fill="{INK}">{escape(text)}</text>')

    def label_slots(self, labels: Sequence[str], offset: float) -> None:
        """Writes as many of the labels as fit."""
        longest = max(map(len, labels), default=0) * LETTER_WIDTH + 10
        every = max(1, math.ceil(len(labels) * longest / (self.width - LEFT - RIGHT)))
        for index in range(0, len(labels), every):
            x = self.x((index + offset) / len(labels))
            if x + len(labels[index]) * LETTER_WIDTH / 2 <= self.width:
                self.text(x, self.height - 9, labels[index])

    def stroke(self, path: str, index: int) -> None:
        style = f'fill="none" stroke="{_colour(index)}" stroke-width="1.6" stroke-linejoin="round"'
        self.parts.append(f'<path d="{path}" {style} stroke-linecap="round"/>')

    def svg(self, title: str) -> Svg:
        frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width} {self.height}" class="sap-chart"'
        return Svg(f'<svg {frame} role="img" aria-label="{escape(title)}">{"".join(self.parts)}</svg>')


def _colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def _all_values(series: Series) -> list[float]:
    return [float(value) for values in series.values() for value in values if value is not None]


def _bars(series: Series, stacked: bool) -> Iterator[tuple[int, int, float, Value]]:
    """The series, slot, foot and value of each bar. Negative values stack downwards."""
    feet: dict[tuple[int, bool], float] = {}
    for index, values in enumerate(series.values()):
        for slot, value in enumerate(values):
            if value:
                foot = feet.get((slot, value > 0), 0) if stacked else 0
                feet[slot, value > 0] = foot + float(value)
                yield index, slot, foot, value


def bar_chart(
    title: str,
    labels: Sequence[str],
    series: Series,
    *,
    unit: str = "EUR",
    stacked: bool = False,
    size: tuple[int, int] = SIZE,
) -> Svg:
    names, bars = list(series), list(_bars(series, stacked))
    canvas = _Canvas(names, [foot + float(value) for _, _, foot, value in bars], unit, size)
    canvas.label_slots(labels, 0.5)
    abreast = 1 if stacked else len(names)
    for index, slot, foot, value in bars:
        width = min((canvas.x(1) - LEFT) / len(labels) * 0.72 / abreast, 48)
        x = canvas.x((slot + 0.5) / len(labels)) + width * (index % abreast - abreast / 2)
        top, bottom = sorted((canvas.y(foot), canvas.y(foot + float(value))))
        exact = f"{float(value):,.2f}" if isinstance(value, Fraction | float) else f"{value:,}"
        canvas.parts.append(
            f'<rect x="{x:.1f}" y="{top:.1f}" width="{width:.1f}" height="{bottom - top:.1f}" fill="{_colour(index)}">'
            f"<title>{escape(f'{labels[slot]}, {names[index]}: {exact} {unit}')}</title></rect>"
        )
    return canvas.svg(title)


def line_chart(
    title: str,
    labels: Sequence[str],
    series: Series,
    *,
    unit: str = "EUR",
    steps: bool = False,
    size: tuple[int, int] = SIZE,
) -> Svg:
    """With `steps`, each value holds for its whole slot, as an hour's price does."""
    canvas = _Canvas(list(series), _all_values(series), unit, size)
    canvas.label_slots(labels, 0 if steps else 0.5)
    for index, values in enumerate(series.values()):
        path, joined = [], False
        for slot, value in enumerate(values):
            if value is not None:
                start, middle, end = (canvas.x((slot + part) / len(labels)) for part in (0, 0.5, 1))
                move, y = "L" if joined else "M", canvas.y(value)
                path.append(f"{move}{start:.1f} {y:.1f}H{end:.1f}" if steps else f"{move}{middle:.1f} {y:.1f}h0")
            joined = value is not None
        canvas.stroke("".join(path), index)
    return canvas.svg(title)


def step_chart(title: str, curves: Points, *, unit: str, x_unit: str, size: tuple[int, int] = SIZE) -> Svg:
    """Curves over a numeric axis, such as bids. A point (x, y) says that y holds from the previous x, or 0, to x."""
    points = [point for curve in curves.values() for point in curve]
    canvas = _Canvas(list(curves), [float(y) for _, y in points], unit, size)
    ticks = round_ticks(0, max((float(x) for x, _ in points), default=0))
    for tick in ticks[:-1]:
        canvas.text(canvas.x(tick / ticks[-1]), canvas.height - 9, short(tick))
    canvas.text(canvas.width, canvas.height - 9, f"{short(ticks[-1])} {x_unit}", "end")
    for index, curve in enumerate(curves.values()):
        if curve:
            moves = (f"V{canvas.y(y):.1f}H{canvas.x(float(x) / ticks[-1]):.1f}" for x, y in curve)
            canvas.stroke(f"M{LEFT} {canvas.y(curve[0][1]):.1f}{''.join(moves)}", index)
    return canvas.svg(title)
