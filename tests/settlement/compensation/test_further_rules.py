"""Inputs beyond the usual that move money. P01 holds 60 MW and P02 40; a curtailment lasts ten hours at 5.00."""

import pytest

from sap.core.errors import Refusal
from sap.registry.models import Restriction
from tests.holders import CURTAILMENTS, NOMINATIONS, at, cut, sell_a_year
from tests.web_fixtures import user_for

HOURS = "2025-01-10T08:00,2025-01-10T18:00"
SHORTFALL = f"from,to,start,end,offered_mw\nDE,FR,{HOURS},"


@pytest.fixture
def year(market):
    return sell_a_year(market)


def mwh_paid(market, kind):
    """In January; for uiosi, what is missing from the whole month."""
    market.run("2025-02-14")
    assert market.findings() == []
    paid = {row["participant"]: -int(row["amount"][:-3]) // 5 for row in market.table("lines", kind=kind)}
    return {code: 744 * mw - paid.get(code, 0) for code, mw in (("P01", 60), ("P02", 40))} if kind == "uiosi" else paid


def test_after_nomination_each_part_is_rounded_down_on_its_own(year):
    year.load(
        nominations=f"{NOMINATIONS}P01,DE,FR,{HOURS},25", curtailments=CURTAILMENTS + cut(50, stage="after_nomination")
    )
    assert mwh_paid(year, "security") == {"P01": 10 * (60 - 12 - 17), "P02": 200}


def test_after_firmness_only_nominated_rights_are_cut_and_the_invoking_tso_pays(year):
    year.load(
        nominations=f"{NOMINATIONS}P01,DE,FR,{HOURS},25",
        curtailments=CURTAILMENTS + cut(5, "emergency", "after_firmness"),
    )
    assert mwh_paid(year, "emergency") == {"P01": 200}
    assert year.cells("statements", "tso compensation") == ["AMPRION,0.00", "RTE,1000.00", "TRANSNETBW,0.00"]


def test_curtailed_nominations_from_the_tsos_replace_the_computed_ones(year):
    year.load(
        nominations=f"{NOMINATIONS}P01,DE,FR,{HOURS},30\nP02,DE,FR,{HOURS},40",
        curtailments=CURTAILMENTS + cut(50, stage="after_nomination"),
        curtailed_nominations=f"curtailment,{NOMINATIONS}C1,P01,DE,FR,2025-01-10T08:00,2025-01-10T12:00,11",
    )
    assert mwh_paid(year, "security") == {"P01": 4 * (19 + 15) + 6 * (15 + 15), "P02": 200}


def test_a_curtailed_nomination_cannot_exceed_the_nomination(year):
    year.load(
        nominations=f"{NOMINATIONS}P01,DE,FR,{HOURS},30",
        curtailments=CURTAILMENTS + cut(50, stage="after_nomination"),
        curtailed_nominations=f"curtailment,{NOMINATIONS}C1,P01,DE,FR,{HOURS},31",
    )
    with pytest.raises(Refusal, match=r"curtailed_nominations\.csv, row 2.* had nominated 30"):
        year.run("2025-02-14")


def test_free_rights_not_offered_day_ahead_are_compensated_and_not_remunerated(year):
    year.load(nominations=f"{NOMINATIONS}P01,DE,FR,{HOURS},20", day_ahead_shortfalls=f"{SHORTFALL}20")
    assert mwh_paid(year, "security") == {"P01": 300, "P02": 300}
    assert mwh_paid(year, "uiosi") == {"P01": 500, "P02": 300}


def test_rights_reserved_for_balancing_earn_nothing(year):
    year.load(balancing_reservations=f"{NOMINATIONS}P02,DE,FR,{HOURS},15")
    assert mwh_paid(year, "uiosi") == {"P01": 0, "P02": 150}
    assert mwh_paid(year, "security") == {}


@pytest.mark.parametrize(
    ("secured", "unpaid", "compensated"), [(False, 40 * 48, {"P01": 100}), (True, 200, {"P01": 300, "P02": 200})]
)
def test_a_suspended_holder_earns_only_if_its_rights_are_secured(year, secured, unpaid, compensated):
    terms = {"start": at("2025-01-10"), "end": at("2025-01-12"), "keeps_remuneration": secured, "reason": "-"}
    Restriction.objects.create(participant_id="P02", kind="suspension", **terms, decided_by=user_for("finance"))
    year.load(day_ahead_shortfalls=f"{SHORTFALL}50")
    assert mwh_paid(year, "uiosi")["P02"] == unpaid
    assert mwh_paid(year, "security") == compensated
