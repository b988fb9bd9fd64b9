from datetime import UTC, datetime, timedelta

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.auctions.models import Bid
from sap.core.errors import Refusal
from sap.core.market_time import stamp
from sap.files.loader import load_files, load_rows
from sap.files.models import Load, Revision
from sap.files.sheets import Blob
from sap.registry.models import Holiday, Participant
from settlement.prices.models import Price
from tests.markets import FIRST_INVOICE
from tests.published_files import a44, price_series

BIDS = "auction,participant,from,to,price,mw\n"
PRICES = "zone,start,end,price,withdrawn\n"


def prices(zone="NL"):
    return [
        (stamp(p.start)[8:13], stamp(p.end)[8:13], p.price) for p in Price.objects.filter(zone=zone).order_by("start")
    ]


def test_every_error_is_reported_at_once_and_nothing_is_stored(market):
    market.load_first_invoice()
    rows = [
        "P09,DE,FR,1.00,5",
        "P01,DE,FR,1.0051,5",
        "P01,DE,FR,-1.00,5",
        "P01,FR,DE,1.00,5",
        "P01,DE,FR,2.00,",
        "P03,DE,FR,9.00,5",
    ]
    report = market.try_load(bids=BIDS + "\n".join(f"DE-FR-Y-2025,{row}" for row in rows), holidays="date\n2025-03-03")
    assert [(p.file, p.row, p.column) for p in report.problems] == [
        ("bids.csv", row, column) for row, column in enumerate(["participant", "price", "price", "to", "mw"], 2)
    ]
    causes = ["Unknown participant 'P09'", "more than 2 decimals", "negative", "does not offer FR→DE", "empty"]
    assert all(
        cause in problem.cause and problem.remedy for cause, problem in zip(causes, report.problems, strict=True)
    )
    assert (Bid.objects.count(), Holiday.objects.count()) == (5, 0)


def test_a_bid_with_three_decimals_is_refused(market):
    market.load_first_invoice()
    with pytest.raises(Refusal, match=r"bids.csv, row 2, column price: 3.175 has more than 2 decimals"):
        market.load(bids=BIDS + "DE-FR-Y-2025,P01,DE,FR,3.175,5\nDE-FR-Y-2025,P01,DE,FR,3.10,5")


def test_a_row_with_an_error_is_not_reported_again_by_the_rows_that_name_it(market):
    tables = {path.stem: path.read_text() for path in FIRST_INVOICE.iterdir()}
    tables["participants"] = tables["participants"].replace("LU649999278225504239", "LU649999278225504238")
    assert [(p.file, p.column) for p in market.try_load(**tables).problems] == [("participants.csv", "iban")]


def test_loading_again_does_nothing(market):
    market.load_first_invoice()
    report = market.load_first_invoice()
    assert not any(report.changes.values())
    assert (report.changes["bids"].unchanged, Load.objects.count()) == (5, 1)


def test_a_dry_run_reports_and_stores_nothing(market):
    assert len(market.try_load(holidays="date\n2025-03-03", dry_run=True).changes["holidays"].added) == 1
    assert not Holiday.objects.exists()


def test_a_correction_replaces_the_row_whole_and_keeps_the_old_one_with_its_origin(market):
    market.load(holidays="date,name\n2025-03-02,First\n2025-03-03,Carnival")
    market.load(holidays="date\n2025-03-03")
    holiday, revision = Holiday.objects.get(date="2025-03-03"), Revision.objects.get()
    assert (holiday.name, holiday.origin) == ("", "holidays.csv, row 2")
    assert (revision.key, revision.before["name"], revision.before["source_row"]) == ("2025-03-03", "Carnival", 3)


def test_two_different_rows_with_one_key_are_an_error_and_two_equal_ones_are_not(market):
    market.load(holidays="date,name\n2025-03-03,A\n2025-03-03,A")
    with pytest.raises(Refusal, match=r"row 3, column date: This row has the same key as holidays.csv, row 2"):
        market.load(holidays="date,name\n2025-03-04,A\n2025-03-04,B")


def test_a_row_is_withdrawn_by_its_key_unless_others_use_it(market):
    market.load_first_invoice()
    market.load(bids="auction,participant,from,to,price,mw,withdrawn\nDE-FR-Y-2025,P03,DE,FR,1.00,,yes")
    assert Bid.objects.count() == 4
    with pytest.raises(Refusal, match="still used by"):
        load_rows({"participants": [{"participant": "P01", "withdrawn": True}]}, source="a form")
    assert Participant.objects.count() == 4


def test_parties_and_zones_may_be_named_by_eic_or_alias(market):
    market.load_first_invoice()
    market.load(bids=BIDS + "de-fr-y-2025,99XP03---------S,DE-LU,10YFR-RTE------C,7.77,5")
    bid = Bid.objects.get(price=777)
    assert (bid.auction_id, bid.participant_id, *bid.direction) == ("DE-FR-Y-2025", "P03", "DE", "FR", "DE-FR")


def test_a_row_over_a_period_replaces_what_others_said_of_it(market):
    market.load(prices=PRICES + "NL,2025-01-01,2025-01-10,50,")
    market.load(prices=PRICES + "NL,2025-01-03,2025-01-04,none,")
    assert prices() == [("01T00", "03T00", 50), ("03T00", "04T00", None), ("04T00", "10T00", 50)]
    market.load(prices=PRICES + "NL,2025-01-01,,,yes")
    assert prices() == [("03T00", "04T00", None)]


def test_periods_of_one_load_may_overlap_only_where_they_agree(market):
    with pytest.raises(Refusal, match=r"row 3, column start: The period overlaps that of prices.csv, row 2"):
        market.load(prices=PRICES + "NL,2025-01-01,2025-01-05,50,\nNL,2025-01-04,2025-01-06,51,")
    market.load(prices=PRICES + "NL,2025-01-01,2025-01-05,50,\nNL,2025-01-04,2025-01-06,50,")
    assert prices() == [("01T00", "05T00", 50), ("05T00", "06T00", 50)]


@settings(max_examples=25)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(1, 8), st.integers(0, 3)), min_size=1, max_size=6))
def test_any_sequence_of_periods_leaves_each_hour_with_its_latest_price(market, loads):
    zero, expected = datetime(2025, 3, 29, 20, tzinfo=UTC), {}
    with transaction.atomic():
        for start, length, price in loads:
            period = {"start": zero + timedelta(hours=start), "end": zero + timedelta(hours=start + length)}
            load_rows({"prices": [{"zone": "NL", **period, "price": price}]}, source="a form")
            expected = {hour: said for hour, said in expected.items() if said[0] != start}
            expected |= dict.fromkeys(range(start, start + length), (start, price))
        hours = ((p, range(*((t - zero) // timedelta(hours=1) for t in (p.start, p.end)))) for p in Price.objects.all())
        assert sorted((hour, p.price) for p, span in hours for hour in span) == sorted(
            (h, p) for h, (_, p) in expected.items()
        )
        transaction.set_rollback(True)


def test_one_mistake_in_many_rows_is_told_once(market):
    rows = "".join(f"XX,2025-01-{day:02d},2025-01-{day + 1:02d},50,\n" for day in range(1, 31))
    (problem,) = market.try_load(prices=PRICES + rows).problems
    assert (problem.row, problem.remedy.endswith("29 more rows, the last being row 31.")) == (2, True)


def test_a_translated_spreadsheet_says_yes_and_no(market):
    market.load(holidays="date;withdrawn\n2025-03-03;FALSCH\n2025-03-04;faux")
    market.load(holidays="date;withdrawn\n2025-03-03;WAHR")
    assert Holiday.objects.count() == 1


def test_a_code_in_another_letter_case_is_no_second_row(market):
    market.load_first_invoice()
    with pytest.raises(Refusal, match="column collateral: c-p01 differs from C-P01 only in letter case"):
        market.load(collateral="collateral,participant,form,amount,received\nc-p01,P01,cash,5.00,2024-10-02")
    with pytest.raises(Refusal, match="row 3, column pool: MARI differs from Mari"):
        market.load(cost_pools="pool,amount\nMari,5\nMARI,5")


def test_an_unknown_eic_is_told_once_and_gets_no_hint(market):
    (problem,) = market.try_load(download=a44(price_series({1: 5}, zone="10Y1001A1001A46L"))).problems
    assert problem.cause == "Unknown zone '10Y1001A1001A46L'."


def test_a_load_of_nothing_is_no_success(market):
    (problem,) = load_files([Blob(".DS_Store", b"")]).problems
    assert "nothing to load" in problem.cause


def test_a_control_character_reaches_neither_a_message_nor_a_hubs_name(market):
    report = market.try_load(holidays="date\n2025\0\x1b[0m", cnecs="auction,cnec,ram,ptdf_D\0E")
    assert [(problem.column, problem.cause) for problem in report.problems] == [
        ("ptdf_D\\x00E", "The table cnecs has no such column."),
        ("date", "'2025\\x00\\x1b[0m' is not a date."),
    ]


def test_the_eus_own_country_codes_are_refused(market):
    with pytest.raises(Refusal, match="Write GR"):
        market.load(tsos="tso,name,country\nIPTO,IPTO,EL")
