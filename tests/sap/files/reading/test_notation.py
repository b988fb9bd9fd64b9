from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sap.core.market_time import MARKET_ZONE, local_instants
from sap.files.reading.notation import notation_of
from sap.files.sheets import CellError, Percentage, ReadOptions, Sheet


def beside(*others, delimiter=";", **options):
    """The notation of a sheet that also holds these cells."""
    sheet = Sheet("t", "t.csv", ["c"], [(row, [cell]) for row, cell in enumerate(others)], delimiter)
    return notation_of(sheet, ["c"], ["c"], ReadOptions(**options))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,50", "1.5"),
        ("€ 1.250,00", "1250"),
        ("1,250.00 EUR", "1250"),
        ("-€5", "-5"),
        ("€ -5,5", "-5.5"),
        ("(1 250,5)", "-1250.5"),
        ("12.30-", "-12.3"),
        ("1.250,– €", "1250"),
        ("−7", "-7"),
        ("1’250’000", "1250000"),
        ("1.250.000", "1250000"),
        ("0,125", "0.125"),
        ("1250,125", "1250.125"),
        (".5", "0.5"),
        ("1e-05", "0.00001"),
        ("1.250E+3", "1250"),
        ("3.17 €/MWh", "3.17"),
        ("１２", "12"),
    ],
)
def test_a_number_with_one_meaning_needs_no_clue(text, value):
    assert beside().number(text) == Decimal(value)


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3",
        "12 34",
        "1.250.00",
        "1,25.5",
        "5€5",
        "$5",
        "5 GBP",
        "17%",
        "NaN",
        "inf",
        "1e99",
        "--5",
        "(-5)",
        "5²",
        "1_0",
        "5k",
    ],
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(CellError):
        beside().number(text)


@pytest.mark.parametrize(
    ("notation", "text", "value"),
    [
        (beside("3,17"), "1,250", "1.25"),
        (beside("3,17"), "1.250", "1250"),
        (beside("3.17"), "1,250", "1250"),
        (beside(decimal="point"), "1,250", "1250"),
        (beside("3.17", "3,17", decimal="comma"), "1,250", "1.25"),
        (beside(delimiter=","), "2.125", "2.125"),
    ],
)
def test_other_cells_or_the_option_settle_a_number(notation, text, value):
    assert notation.number(text) == Decimal(value)


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        (beside("60", "2,500"), "1,250"),
        (beside(delimiter=","), "1,250"),
        (beside(delimiter=","), "50.000"),
        (beside(Decimal("3.17"), delimiter=""), "1.250"),
        (beside("3.17", "3,17"), "1.250"),
        (beside("3.17", decimal="comma"), "1.250"),
    ],
)
def test_an_ambiguous_number_names_the_option(notation, text):
    with pytest.raises(CellError, match=r"ambiguous.*--decimal"):
        notation.number(text)


@pytest.mark.parametrize("cell", ["17.125%", "17,125 %", "17,125", Percentage("17.125")])
def test_percentages(cell):
    assert beside().number(cell, percentage=True) == Decimal("17.125")


@pytest.mark.parametrize("cell", [Percentage(17), date(2025, 3, 1)])
def test_a_spreadsheets_percentage_or_date_is_no_amount(cell):
    with pytest.raises(CellError):
        beside().number(cell)


@pytest.mark.parametrize(
    "text",
    ["31.12.2025", "31/12/2025", "12/31/25", "31-12-2025", "31. 12. 2025", "2025.12.31.", "20251231", "31-Dec-25",
     "December 31st, 2025", "2025-12-31 00:00:00", "2025-12-30T23:00Z"],
)  # fmt: skip
def test_dates(text):
    assert beside().day(text) == date(2025, 12, 31)


@pytest.mark.parametrize(
    "text", ["31.02.2025", "2025-12-31T10:00", "2025-12-31+01:00", "25-12-31", "0001-01-01", "2025-12", "46022"]
)
def test_what_is_no_date_is_refused(text):
    with pytest.raises(CellError):
        beside().day(text)


def test_the_order_of_day_and_month():
    assert beside("13/04/2025").day("03/04/2025") == beside(dates="dmy").day("03/04/2025") == date(2025, 4, 3)
    assert beside("04/13/2025").day("03/04/2025") == date(2025, 3, 4)
    assert beside(dates="serial").day("46022") == date(2025, 12, 31)
    for notation in beside("2025-04-13", "13.04.2025"), beside("13/04/2025", "04/13/2025"):
        with pytest.raises(CellError, match=r"03 April or 04 March.*--dates"):
            notation.day("03/04/2025")


@pytest.mark.parametrize(
    ("text", "options", "utc"),
    [
        ("2025-07-01", {}, "2025-06-30T22:00"),
        ("30.06.2025 24:00", {}, "2025-06-30T22:00"),
        ("Jul 1, 2025 12:15 AM", {}, "2025-06-30T22:15"),
        ("2025-10-26T02:30+01:00", {}, "2025-10-26T01:30"),
        ("2025-10-26 02:30 CEST", {}, "2025-10-26T00:30"),
        ("2025-10-26T02:30", {"clock_change": "summer"}, "2025-10-26T00:30"),
        ("2025-10-26T02:30", {"clock_change": "winter"}, "2025-10-26T01:30"),
        ("2025-03-30T02:30", {"clock_change": "summer"}, "2025-03-30T00:30"),
        ("2025-03-30T02:30", {"clock_change": "winter"}, "2025-03-30T01:30"),
        ("2025-03-30T02:30", {"timezone": "UTC"}, "2025-03-30T02:30"),
    ],
)
def test_instants(text, options, utc):
    assert beside(**options).instant(text) == datetime.fromisoformat(f"{utc}Z")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2025-10-26T02:30", "occurs twice.*--clock-change"),
        ("2025-03-30T02:30", "never occurs.*--clock-change"),
        ("2025-07-01 10:00 CET", "not in force"),
        ("2025-07-01 24:30", "no such date or time"),
    ],
)
def test_a_doubtful_time_is_refused(text, cause):
    with pytest.raises(CellError, match=cause):
        beside().instant(text)


@pytest.mark.parametrize("cell", ["#N/A", "#REF!", "#DIV/0!", "a\x1b[0m", "K\ufffdln", Decimal("1.23456789012346E+17")])
def test_damaged_text_is_refused(cell):
    with pytest.raises(CellError):
        beside().text(cell)


@given(
    values=st.lists(st.tuples(st.integers(-(10**10), 10**10), st.integers(0, 4)), min_size=1, max_size=4),
    marks=st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ", ", ",\u202f"]),
    dress=st.sampled_from(["{}", "€ {}", "{} €", "EUR {}"]),
)
def test_numbers_in_any_convention_come_back_or_are_called_ambiguous(values, marks, dress):
    numbers = [Decimal(digits).scaleb(-places) for digits, places in values]
    cells = [dress.format(f"{n:,f}".translate({ord("."): marks[0], ord(","): marks[1:]})) for n in numbers]
    told = beside(*cells, decimal="point" if marks[0] == "." else "comma")
    assert [told.number(cell) for cell in cells] == numbers
    for cell, number in zip(cells, numbers, strict=True):
        try:
            assert beside(*cells).number(cell) == number
        except CellError as error:
            assert "ambiguous" in error.cause
            assert all(places in (0, 3) for _, places in values)


@given(
    minutes=st.lists(st.integers(0, 5_000_000), min_size=1, max_size=4),
    day=st.sampled_from(
        ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%d.%m.%y", "%d %b %Y", "%b %d, %Y"]
    ),
    time=st.sampled_from([" %H:%M", "T%H:%M:%S", " %I:%M %p", " %H:%M%z", " %H:%M:%S %Z"]),
)
def test_times_in_any_convention_come_back_or_are_called_ambiguous(minutes, day, time):
    instants = [datetime(2020, 1, 1, tzinfo=UTC) + timedelta(minutes=count) for count in minutes]
    zone = timezone(timedelta(hours=-5)) if "%z" in time else MARKET_ZONE
    clocks = [instant.astimezone(zone) for instant in instants]
    cells = [clock.strftime(day + time) for clock in clocks]
    for cell, clock, instant in zip(cells, clocks, instants, strict=True):
        try:
            assert beside(*cells).instant(cell) == instant
        except CellError as error:
            if "twice" in error.cause:
                assert len(local_instants(clock.replace(tzinfo=None))) == 2
            else:
                assert "ambiguous" in error.cause
                assert all(other.day <= 12 for other in clocks)
