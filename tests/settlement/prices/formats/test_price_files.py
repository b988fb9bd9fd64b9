import os
from collections import Counter
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pytest

from sap.core.market_time import market_day, quarter_of
from tests.published_files import GERMANY, a44, entsoe_new, entsoe_old, jao_results, price_series, smard
from tests.saved_files import as_xlsx, as_zip, read, refusal_of, rows_of


def prices(content, **options):
    """Each row as its zones, UTC start, minutes and price."""
    return [
        f"{'>'.join(filter(None, zones))} {start:%d %H:%M} {(end - start).seconds // 60} {price}"
        for *zones, start, end, price in rows_of(read("download", content, **options))
    ]


AUTUMN = ["27.10.2024 01:00;27.10.2024 02:00;1;9;-"] + [f"27.10.2024 02:00;27.10.2024 03:00;{n};9;-" for n in (2, 3)]


def test_smard_leaves_out_the_average_and_dashes_and_says_so():
    content = smard("01.01.2024 00:00;01.01.2024 01:00;1.080,50;9;-0,01", "01.01.2024 01:00;01.01.2024 02:00;-;9;2")
    assert prices(content) == ["DE 31 23:00 60 1080.50", "DK1 31 23:00 60 -0.01", "DK1 01 00:00 60 2"]
    notes = " ".join(read("smard.csv", content).notes)
    assert "Anrainer" in notes and "without a price (1)" in notes and "Warning" not in notes


def test_the_row_order_tells_the_repeated_hour():
    assert prices(smard(*AUTUMN)) == ["DE 26 23:00 60 1", "DE 27 00:00 60 2", "DE 27 01:00 60 3"]


@pytest.mark.parametrize("order", [(1, 2, 0), (2, 0, 1)])
def test_sorted_rows_no_longer_tell_the_repeated_hour(order):
    assert "not in order of time" in refusal_of(read("smard.csv", smard(*(AUTUMN[index] for index in order))))


def test_one_of_the_two_repeated_hours_alone_is_ambiguous():
    assert "row 3, column Datum von: The local time" in refusal_of(read("smard.csv", smard(*AUTUMN[:2])))
    assert prices(smard(*AUTUMN[:2]), clock_change="winter")[1] == "DE 27 01:00 60 2"


def test_smards_end_is_not_trusted_at_the_clock_change():
    content = smard("31.03.2024 01:00;30.03.2024 02:00;1;9;-", "31.03.2024 03:00;31.03.2024 04:00;2;9;-")
    assert prices(content) == ["DE 31 00:00 60 1", "DE 31 01:00 60 2"]


@pytest.mark.parametrize(
    "content",
    [
        "Start date;End date;Northern Italy [€/MWh] Calculated resolutions\n"
        "Feb 3, 2024 11:45 PM;Feb 4, 2024 12:00 AM;1,080.5",
        "Datum;Anfang;Ende;Italien (Nord) [€/MWh] Originalauflösungen\n03.02.2024;23:45;00:00;1.080,5".encode("cp1252"),
        "Datum;Uhrzeit;Italien (Nord)[Euro/MWh]\n03.02.2024;23:30;-\n03.02.2024;23:45;1.080,5",
        "Datum;Uhrzeit;Italien (Nord)[€/MWh]\n03.02.2024;23:30;-\n03.02.2024;23:45;1.080,5",
        as_xlsx(
            {
                "Großhandelspreise": [
                    ["Datenkategorie: Großhandelspreise"],
                    ["Datum von", "Datum bis", "Italien (Nord) [€/MWh]"],
                    [datetime.fromisoformat("2024-02-03T23:45"), "04.02.2024 00:00", Decimal("1080.5")],
                ]
            }
        ),
    ],
)
def test_smards_other_layouts(content):
    assert prices(content) == ["IT-NORD 03 22:45 15 1080.5"]


def test_smards_averages():
    assert "Warning" in read("smard.csv", smard("01.10.2025 00:00;01.10.2025 01:00;1;9;2")).notes[-1]
    assert "holds an average" in refusal_of(read("smard.csv", smard("01.01.2024 00:00;02.01.2024 00:00;1;9;2")))


def test_the_old_export_has_a_row_for_the_skipped_hour():
    rows = [
        (f"27.03.2022 0{hour}:00 - 27.03.2022 0{hour + 1}:00", price) for hour, price in enumerate(["-", "1", "", "3"])
    ]
    assert prices(entsoe_old(*rows)) == ["DE 27 00:00 60 1", "DE 27 01:00 60 3"]
    assert read("old.csv", entsoe_old(*rows)).notes == ["old.csv: not loaded: rows without a price (1)."]


@pytest.mark.parametrize(
    ("clock", "start"), [("CET/CEST", "08"), ("CET", "08"), ("UTC", "10"), ("EET/EEST", "07"), ("WET/WEST", "09")]
)
def test_the_header_names_the_time_zone(clock, start):
    row = ("03/04/2025 10:00:00 - 03/04/2025 11:00:00", "5.5")
    assert prices(entsoe_new(row, clock=clock)) == prices(entsoe_old(row, clock=clock)) == [f"DE 03 {start}:00 60 5.5"]


def test_the_new_export_labels_the_clock_change():
    content = entsoe_new(
        ("26/10/2025 02:45:00 (CEST) - 26/10/2025 02:00:00 (CET)", "1"),
        ("26/10/2025 02:45:00 (CET) - 26/10/2025 03:00:00", "2"),
    )
    assert prices(as_zip({"export.csv": content})) == ["DE 26 00:45 15 1", "DE 26 01:45 15 2"]


def test_only_the_first_sequence_counts():
    hour = "03/04/2025 10:00:00 - 03/04/2025 11:00:00"
    second = (hour, "2", "Sequence Sequence 2")
    assert prices(entsoe_new(second, (hour, "1", "Sequence Sequence 1"))) == ["DE 03 08:00 60 1"]
    assert "no usable day-ahead price" in refusal_of(read("new.csv", entsoe_new(second, (hour, "", "Sequence 1"))))
    assert "row 3: DE has another price" in refusal_of(read("new.csv", entsoe_new((hour, "1"), (hour, "2"))))


def test_early_german_quarter_hours_get_a_warning():
    rows = [("01.02.2023 10:00 - 01.02.2023 10:15", "1"), ("01.02.2023 10:15 - 01.02.2023 10:30", "2")]
    assert "another exchange" in read("old.csv", entsoe_old(*rows)).notes[0]


def test_an_export_that_names_no_zone():
    content = "MTU (CET),Day-ahead Price [EUR/MWh]\n01.02.2018 10:00 - 01.02.2018 11:00,5"
    assert "--zone" in refusal_of(read("old.csv", content))
    assert prices(content, zone="FR") == ["FR 01 09:00 60 5"]


def test_a03_repeats_a_point_and_a01_does_not():
    assert [row[-2:] for row in prices(a44(price_series({3: 60, 1: 50})))] == ["50", "50", "60", "60"]
    content = a44(price_series({1: 50, 3: 60}, curve="A01"))
    assert prices(content) == ["BE 01 10:00 60 50", "BE 01 12:00 60 60"]
    assert "positions without a point (2)" in read("a44.xml", content).notes[0]


@pytest.mark.parametrize(("year", "minutes"), [(2024, "60"), (2026, "15")])
def test_of_two_resolutions_the_coupled_markets_counts(year, minutes):
    hour = f"{year}-05-01T10:00Z", f"{year}-05-01T11:00Z"
    both = (price_series({1: length}, *hour, f"PT{length}M", zone=GERMANY) for length in (15, 60))
    assert {row[-5:] for row in prices(a44(*both))} == {f"{minutes} {minutes}"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (a44(price_series({1: 5}, sequence=2)), "no usable day-ahead price, only series of sequence 2"),
        (a44(price_series({1: 5}, contract="A07")), "intraday"),
        (a44(price_series({1: 5}, currency="GBP")), "currency GBP"),
        (a44(price_series({1: 5}, unit="KWH")), "per KWH"),
        (a44(price_series({"0" * 19 + "1x": 5})), "no whole number"),
        (a44(price_series({5: 5})), "past its period's end"),
        (a44(price_series({1: "1,250"})), "not a number"),
        (a44(price_series({1: 5}), price_series({1: 6})), "another price"),
        (a44(price_series({1: 5}, start="2024-05-01T10:00")), "no time zone"),
        (a44(price_series({1: 5}))[:-9], "not well-formed"),
        (a44().replace("A44", "A25"), "type A25"),
        (
            "<Acknowledgement_MarketDocument><Reason><text>No data.</text></Reason></Acknowledgement_MarketDocument>",
            "No data.",
        ),
        (entsoe_old(("01.02.2020 10:00 - 01.02.2020 11:00", "5"), currency="GBP", zone="GB"), "currency GBP"),
        (entsoe_old(("01.02.2020 10:00 - 01.02.2020 11:00", "5")).replace('"EUR"', "PLN"), "currency PLN"),
        (jao_results({"00:00-01:00": 1}, horizonName="Monthly"), "Monthly, not Daily"),
        (jao_results({"00:00-01:00": 1}, cancelled=True), "cancelled"),
        (jao_results({"02:00-03:00*": 1}), "not an hour of its day"),
        (jao_results({"00:00-24:00": 1}), "no hour or quarter-hour"),
    ],
)
def test_refusals(content, message):
    assert message in refusal_of(read("download", content))


def test_jaos_long_and_short_days():
    hours = {"03:00-04:00": 3, "02:00-03:00*": 2.5, "02:00-03:00": 2, "04:00-05:00": None}
    content = jao_results(hours, "2025-10-25T22:00:00Z", "2025-10-26T23:00:00Z")
    assert prices(content) == ["DE>CH 26 00:00 60 2", "DE>CH 26 01:00 60 2.5", "DE>CH 26 02:00 60 3"]
    assert "no price for 22 hours" in read("jao.json", content).notes[0]
    content = jao_results({"01:00-03:00": 1, "03:00-04:00": 3}, "2025-03-29T23:00:00Z", "2025-03-30T22:00:00Z")
    assert prices(content) == ["DE>CH 30 00:00 60 1", "DE>CH 30 01:00 60 3"]


@pytest.mark.parametrize(
    ("corridor", "zones"),
    [("IF1-FR-GB", "FR>GB"), ("CZ-DE(TenneT)", "CZ>DE"), ("IT-GR", "IT-SUD>GR"), ("CH-IT", "CH>IT-NORD")],
)
def test_jaos_corridors(corridor, zones):
    assert prices(jao_results({"23:00-24:00": 1}, corridorCode=corridor), border="B") == [f"{zones}>B 02 21:00 60 1"]


@pytest.mark.skipif("SAP_SAMPLES" not in os.environ, reason="needs the public samples")
def test_the_public_samples():
    samples = Path(os.environ["SAP_SAMPLES"])
    rows = rows_of(read("jao", (samples / "jao/getauctions-25-hour-day.json").read_bytes()))
    assert (len({row[3] for row in rows}), sum(row[-1] for row in rows)) == (25, Decimal("376.24"))
    quarters = Counter()
    for zone, start, end, _ in rows_of(read("smard", (samples / "prices/smard-2024.csv").read_bytes())):
        quarters[zone, market_day(start).month] += quarter_of(end) - quarter_of(start)
    assert (len(quarters), quarters["FR", 3], quarters["FR", 10]) == (15 * 12, 2972, 2980)
