from calendar import monthrange
from datetime import date, datetime, timedelta

from hypothesis import given
from hypothesis import strategies as st

from sap.core.market_time import day_hours, hour_start, local_instants, market_day, month_hours, months_between
from sap.core.working_days import WorkingDays, public_holidays

years = st.integers(1997, 2099)


def last_sunday(year, month):
    last = date(year, month, monthrange(year, month)[1])
    return last - timedelta((last.weekday() + 1) % 7)


@given(years)
def test_the_clock_changes_give_days_of_23_and_25_hours(year):
    for month, hours, half_past_twos in ((3, 23, 0), (10, 25, 2)):
        day = last_sunday(year, month)
        assert [market_day(hour_start(hour)) for hour in day_hours(day, day)] == [day] * hours
        assert len(local_instants(datetime.fromisoformat(f"{day}T02:30"))) == half_past_twos
        assert len(local_instants(datetime.fromisoformat(f"{day}T03:00"))) == 1


@given(years)
def test_the_months_hours_make_up_the_year(year):
    first, last = date(year, 1, 1), date(year, 12, 31)
    assert [hour for month in months_between(first, last) for hour in month_hours(month)] == list(
        day_hours(first, last)
    )


def test_luxembourg_has_eleven_holidays_without_good_friday_and_christmas_eve():
    days = "01-01 04-21 05-01 05-09 05-29 06-09 06-23 08-15 11-01 12-25 12-26"
    assert sorted(f"{day:%m-%d}" for day in public_holidays(2025)) == days.split()


def test_working_days_do_not_count_the_day_they_start_from():
    calendar = WorkingDays()
    assert calendar.after(date(2024, 12, 18), 4) == date(2024, 12, 24)
    assert calendar.after(date(2024, 12, 27), -1) == date(2024, 12, 24)
    assert calendar.invoice_day(date(2025, 1, 1)) == date(2025, 1, 15)
    assert WorkingDays(frozenset({date(2025, 1, 2)})).invoice_day(date(2025, 1, 1)) == date(2025, 1, 16)
