from datetime import date

import pytest
from django.core.management import call_command

from clearing.balancing.models import BalancingDay, ForecastValidation
from clearing.balancing.services.allocating import allocate_day, validate_day
from sap.core.errors import Refusal
from sap.documents.mail.models import Mail
from sap.files.declarations import EXPORTS
from tests.clearing.balancing.loading import AFRR_UP, DAY, NOW, energy_bids, hours, load, load_market, reserve_bid

AT_CZ = {"from": "AT", "to": "CZ"}


@pytest.fixture(autouse=True)
def market(db):
    load_market()


def exported(name, *columns):
    export = next(each for each in EXPORTS if each.name == name)
    rows = [dict(zip(export.columns, row, strict=True)) for row in export.rows()]
    return [" ".join(str(row[column]) for column in columns) for row in rows]


def allocated_mw():
    allocate_day(DAY, NOW)
    return exported("reserved_capacity", "mw")


def test_the_command_allocates_prices_and_gives_notice(capsys):
    call_command("balancing", "2025-03-03")
    assert exported("reserved_capacity", "start", "from", "to", "product", "activation", "mw", "price") == [
        "2025-03-03T00:00+01:00 AT CZ aFRR up 100 20.00",
        "2025-03-03T03:00+01:00 AT CZ aFRR up 130 20.00",
    ]
    assert "raised from 10% to 13%" in capsys.readouterr().out
    assert [("raised from 10% to 13%" in mail.body) for mail in Mail.objects.all()] == [True, True]


def test_the_publications_of_a_day():
    load(reserve_use=[{**AT_CZ, **hours(0, 0.25), **AFRR_UP, "used_mw": 60}])
    allocate_day(DAY, NOW)
    assert exported("reserved_capacity", "used_mw") == ["15", "None"]
    assert exported("capacity_split", "element", "energy_mw", "percent", "value")[6] == "AT→CZ 870 13.00 5.00"
    # CZ pays 30 for 150 MW in every hour; alone, its last hour would have cleared at 4,000.
    assert exported("procurement_costs", "zone", "cost", "saving") == ["AT 4000.00 0.00", "CZ 18000.00 595500.00"]
    assert exported("procured_reserves", "zone", "price", "accepted_mw")[:2] == ["AT 10.00 200", "CZ 30.00 50"]
    assert not any("secret" in str(list(export.rows())) for export in EXPORTS)


def test_running_again_changes_nothing_until_an_input_is_corrected():
    allocate_day(DAY, NOW)
    assert allocate_day(DAY, NOW)[1] is False
    load(reserve_bids=[reserve_bid("secret-late", "CZ", 25.5, 30, hours(3, 4))])
    assert allocated_mw() == ["100", "124.5"]
    assert BalancingDay.objects.get().version == 2


def test_a_refused_day_keeps_its_earlier_allocation():
    allocate_day(DAY, NOW)
    load(day_ahead_capacity=[{**AT_CZ, **hours(0, 4), "mw": 1000, "withdrawn": "yes"}])
    with pytest.raises(Refusal, match="no day-ahead capacity for AT→CZ from 2025-03-03T00:00"):
        allocate_day(DAY, NOW)
    assert exported("reserved_capacity", "mw") == ["100", "130"]


def test_a_day_without_demand_is_refused():
    with pytest.raises(Refusal, match="No zone has reserve demand on 2025-03-04"):
        allocate_day(date(2025, 3, 4), NOW)


def test_a_price_above_the_maximum_is_refused_at_load_until_the_terms_allow_it():
    dear = [reserve_bid("dear", "CZ", 1, 4500, hours(3, 4))]
    with pytest.raises(Refusal, match=r"4,500.00 EUR in CZ from 2025-03-03T03:00\+01:00 to .* day-ahead maximum"):
        load(reserve_bids=dear)
    load(reserve_bids=dear, balancing_terms=[{"valid_from": "2025-01-01", "maximum_price": 5000}])
    assert allocated_mw() == ["100", "129"]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"reserve_bids": [reserve_bid("long", "CZ", 1, 1, hours(0, 48))]}, "no more than a day"),
        ({"day_ahead_cnecs": [{"cnec": "x", "ram": 1, "ptdf_AT": 0.1, "ptdf_XX": 0, **hours(0, 1)}]}, "Unknown zone"),
        (
            {"reserve_procurement_limits": [{"zone": "CZ", "least_mw": 9, "greatest_mw": 8, **hours(0, 1), **AFRR_UP}]},
            "below least_mw",
        ),
    ],
)
def test_bad_rows_are_refused(tables, cause):
    with pytest.raises(Refusal, match=cause):
        load(**tables)


def test_co_optimisation_uses_the_actual_bids_and_all_the_capacity():
    terms = [{"valid_from": "2025-03-01", "process": "co_optimised"}]
    load(balancing_terms=terms, energy_bids=energy_bids("actual", (75, 55, 75, 75)))
    assert allocated_mw() == ["150", "130"]
    with pytest.raises(Refusal, match="co-optimised"):
        validate_day(DAY, NOW)


def test_a_flow_based_domain_takes_its_directions_from_the_borders():
    gone = [{"from": a, "to": b, **hours(0, 4), "withdrawn": "yes"} for a, b in (("AT", "CZ"), ("CZ", "AT"))]
    line = {"cnec": "Line 1", "ram": 400, "ptdf_AT": 0.25, "ptdf_CZ": -0.25, **hours(0, 4)}
    load(day_ahead_capacity=gone, day_ahead_cnecs=[line])
    assert allocated_mw() == ["80", "130"]  # 10% of 400, at a load of 0.5
    assert exported("capacity_split", "element", "reserves_mw")[0] == "Line 1 40"


def test_sharing_and_procurement_limits_are_read():
    load(
        reserve_sharing=[{**AT_CZ, **hours(1, 2), **AFRR_UP, "mw": 30}],
        reserve_procurement_limits=[{"zone": "CZ", "least_mw": 110, **hours(0, 1), **AFRR_UP}],
    )
    # In the second hour a shared MW saves 30 against energy's 25; an exchanged one only 20.
    assert allocated_mw() == ["40", "30", "130"]


def test_the_day_of_the_autumn_clock_change_has_25_hours():
    whole = {"start": "2025-10-26", "end": "2025-10-27"}
    repeated = {"start": "2025-10-26T02:00+01:00", "end": "2025-10-26T03:00+01:00"}
    load(
        day_ahead_capacity=[{"from": a, "to": b, "mw": 1000, **whole} for a, b in (("AT", "CZ"), ("CZ", "AT"))],
        energy_bids=[{**row, **whole} for row in energy_bids("forecast", [55])],
        reserve_demand=[{"tso": "CEPS", "zone": "CZ", "mw": 50, **whole, **AFRR_UP}],
        reserve_bids=[reserve_bid("day", "AT", 400, 10, whole), reserve_bid("hour", "CZ", 20, 1, repeated)],
    )
    allocate_day(date(2025, 10, 26), NOW)
    assert exported("reserved_capacity", "start", "mw")[1] == "2025-10-26T02:00+01:00 30"
    assert exported("procurement_costs", "zone", "cost")[1] == f"CZ {25 * 50 * 15}.00"


def test_validation_records_both_errors(capsys):
    allocate_day(DAY, NOW)
    load(energy_bids=energy_bids("actual", (76, 75, 70, 55)))
    call_command("validate-forecast", "2025-03-03")
    assert exported("forecast_errors", "error_one", "error_two", "over_allocated_mwh") == ["600.00 600.00 100"]
    assert exported("forecast_deviations", "element", "allocated_mw", "optimal_mw") == ["AT→CZ 100 0"]
    assert "forecast error one 600.00 EUR" in capsys.readouterr().out


def test_validation_needs_the_allocation_of_the_inputs_as_they_stand():
    load(energy_bids=energy_bids("actual", (55, 75, 70, 55)))
    with pytest.raises(Refusal, match="has not been allocated"):
        validate_day(DAY, NOW)
    allocate_day(DAY, NOW)
    validate_day(DAY, NOW)
    load(reserve_bids=[reserve_bid("new", "CZ", 5, 1, hours(0, 1))])
    with pytest.raises(Refusal, match="have changed since it was allocated"):
        validate_day(DAY, NOW)
    allocate_day(DAY, NOW)
    assert not ForecastValidation.objects.exists()
