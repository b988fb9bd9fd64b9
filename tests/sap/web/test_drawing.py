"""Charts and spreadsheets."""

import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest
from lxml import etree

from sap.web.charts import bar_chart, line_chart, round_ticks, step_chart
from sap.web.spreadsheets import Tab, workbook

MARKUP = '<script>"&'


def shapes(svg, tag):
    return etree.fromstring(svg).findall(f".//{{*}}{tag}")


@pytest.mark.parametrize(("low", "high"), [(0, 0), (3, 3), (-7, -2), (-0.01, 123456789), (0.001, 0.002)])
def test_the_axis_covers_the_values_and_zero(low, high):
    ticks = round_ticks(low, high)
    assert ticks[0] <= low <= high <= ticks[-1]
    assert 0 in ticks
    assert 2 <= len(ticks) <= 7


def test_bars_are_in_proportion_and_negative_ones_hang_from_zero():
    up, down = shapes(bar_chart("Net", ["a", "b"], {"Net": [Decimal("300.00"), Decimal("-100.00")]}), "rect")
    assert float(up.get("height")) == pytest.approx(3 * float(down.get("height")), abs=0.2)
    assert float(up.get("y")) + float(up.get("height")) == pytest.approx(float(down.get("y")), abs=0.2)
    assert down[0].text == "b, Net: -100.00 EUR"


def test_a_missing_value_breaks_the_line():
    line = shapes(line_chart("Prices", list("abcd"), {"DE": [1, 2, None, 3]}, steps=True), "path")[-1]
    assert (line.get("d").count("M"), line.get("d").count("H")) == (2, 3)


def test_names_stay_text_and_no_data_still_draws():
    for svg in (
        bar_chart(MARKUP, [MARKUP], {MARKUP: [1], "b": [None]}, unit=MARKUP, stacked=True),
        line_chart(MARKUP, [], {MARKUP: [], "b": []}),
        step_chart(MARKUP, {MARKUP: [(10, 5), (30, 2)], "b": []}, unit="EUR", x_unit=MARKUP),
    ):
        assert MARKUP in [text.text for text in shapes(svg, "text")]
        assert not shapes(svg, "script")


def test_text_stays_text_in_a_spreadsheet():
    texts = ["=1+1", "{=A1}", "http://example.org", "007", "<r><t>x</t></r>"]
    others = [Decimal("-1234.50"), date(2025, 3, 1), datetime(2025, 10, 26, 1, tzinfo=UTC)]
    sheet = openpyxl.load_workbook(io.BytesIO(workbook([Tab("a/b", ["=A1"], [texts, others])]))).active
    assert [(cell.value, cell.data_type) for cell in (sheet["A1"], *sheet[2])] == [(t, "s") for t in ("=A1", *texts)]
    assert (sheet["A3"].value, sheet["A3"].number_format, sheet["B3"].is_date) == (-1234.5, "#,##0.00", True)
    assert sheet["C3"].value == "2025-10-26T02:00+01:00"
