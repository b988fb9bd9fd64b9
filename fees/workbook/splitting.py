"""The split to the cent, as formulas."""

from collections.abc import Mapping
from fractions import Fraction

from fees.workbook.page import EUROS, NUMBER, RATIO, TEXT, WHOLE, Formula, Page
from sap.core.money import Cents, euros, split

NOISE = "0.000001"  # of a cent: a spreadsheet's numbers are binary, so equal remainders differ by about this much
HOW = "Each gets its exact part rounded down. The cents left go to the largest remainders, then to the first name."
AHEAD = (
    f"SUMPRODUCT(--([remainder:]>[remainder]+{NOISE}))"
    f"+SUMPRODUCT((ABS([remainder:]-[remainder])<={NOISE})*(ROW([remainder:])<ROW([remainder])))"
)


def split_page(name: str, note: str, what: str, to: str) -> Page:
    columns = {
        "what": (what, TEXT),
        "to": (to, TEXT),
        "total": ("To be split", EUROS),
        "ratio": ("Ratio", RATIO),
        "exact": ("Exact cents", NUMBER),
        "whole": ("Whole cents", WHOLE),
        "remainder": ("Remainder", NUMBER),
        "extra": ("Leftover cent", WHOLE),
        "amount": ("Amount", EUROS),
    }
    return Page(name, f"{note} {HOW}", columns)


def add_split(
    page: Page, what: str, total: Cents, total_cell: str, ratios: Mapping[str, Fraction | Formula]
) -> dict[str, str]:
    """Gives the cell of each part."""
    exact = {to: Fraction(ratio.value) if isinstance(ratio, Formula) else ratio for to, ratio in ratios.items()}
    parts, rows = split(total, exact), []
    for to in sorted(ratios):
        whole, remainder = divmod(abs(total) * exact[to], 1)
        rows.append(
            {
                "what": what,
                "to": to,
                "total": Formula(total_cell, euros(total)),
                "ratio": ratios[to],
                "exact": Formula("ROUND(ABS([total])*100,0)*[ratio]", whole + remainder),
                "whole": Formula(f"INT([exact]+{NOISE})", whole),
                "remainder": Formula("[exact]-[whole]", remainder),
                "extra": Formula(f"IF({AHEAD}<ROUND(ABS([total])*100,0)-SUM([whole:]),1,0)", abs(parts[to]) - whole),
                "amount": Formula("SIGN([total])*([whole]+[extra])/100", euros(parts[to])),
            }
        )
    return {to: page.cell("amount", row) for to, row in zip(sorted(ratios), page.add(rows), strict=True)}
