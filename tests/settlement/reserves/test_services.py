from datetime import date

import pytest
from django.core.management import call_command

from clearing.balancing.services.allocating import allocate_day, validate_day
from sap.audits import verify
from sap.core.errors import Refusal
from sap.core.working_days import WorkingDays
from sap.days import MarketDay
from sap.documents.models import Document
from sap.ledger.models import Account
from sap.ledger.services import Leg, NewEntry, balances, post
from settlement.prices.rules import income_totals
from settlement.prices.services import short_term_income
from settlement.reserves import steps
from settlement.reserves.audits import money_left_over
from settlement.reserves.explainers import amounts
from settlement.reserves.models import ReserveMonth
from settlement.reserves.printing import report_pdf, statement_pdf
from settlement.reserves.rules.report import recommendations, report_period
from settlement.reserves.services.reports import publish_report
from settlement.reserves.services.statements import settle_month
from tests.clearing.balancing.loading import DAY, NOW, energy_bids, hours, load, load_market
from tests.reading_pdfs import pages_of

MARCH, INVOICE_DAY = date(2025, 3, 1), date(2025, 4, 14)
EMERGENCY = {"curtailment": "E1", "from": "AT", "to": "CZ", "reason": "emergency", "requested_by": "APG"}


@pytest.fixture(autouse=True)
def allocated(db):
    """230 MW for an hour from AT to CZ: reserves at 10, capacity at 20."""
    load_market()
    allocate_day(DAY, NOW)


def load_prices(in_cz):
    load(prices=[{"zone": zone, "price": price, **hours(0, 4)} for zone, price in (("AT", 50), ("CZ", in_cz))])


def settled():
    return {each.tso_id: each for each in settle_month(MARCH, INVOICE_DAY, notify=False)}


def lines(statement):
    return {line["kind"]: line["amount"] / 100 for line in statement.content["lines"] if line["amount"]}


def test_a_month_with_a_deficit_is_settled_through_the_ledger():
    load_prices(in_cz=76)
    statements = settled()
    deficit = 230 * (26 - 20)  # CZ saved it all, and both TSOs lost half
    assert lines(statements["CEPS"]) == {
        "reserves_bought": 230 * 10,
        "capacity_charge": 230 * 20,
        "congestion_income": -230 * 20 / 2,
        "deficit_share": deficit,
        "deficit_compensation": -deficit / 2,
    }
    assert balances(Account.RECEIVABLE) == {"tso:CEPS": 5290_00}
    assert balances(Account.PAYABLE) == {"tso:APG": -(2300 + 2300 + 690) * 100}
    assert not any(verify().values())


def test_a_corrected_price_settles_only_the_difference():
    load_prices(in_cz=76)
    first = settled()
    assert settled() == {}
    load_prices(in_cz=55)
    second = settled()
    assert lines(second["APG"]) == {"deficit_compensation": 690}
    assert second["APG"].content["corrects"] == [first["APG"].number]
    assert ReserveMonth.objects.get().deficit == 0


def test_firmness_costs_less_their_regional_part_fall_on_the_requester():
    load_prices(in_cz=55)
    load(
        reserve_curtailments=[{**EMERGENCY, **hours(3, 4), "remaining_percent": 60}],
        firmness_costs=[{"curtailment": "E1", "tso": "CEPS", "amount": 900, "shared_regionally": 150}],
    )
    statements = settled()
    assert lines(statements["APG"])["firmness_cost"] == -lines(statements["CEPS"])["firmness_refund"] == 750
    assert statements["CEPS"].content["curtailments"][0]["curtailed_mwh"] == "52"
    for statement in statements.values():
        for each in amounts(statement):
            assert each.explain().steps[-1].result == f"{each.cents / 100:,.2f} EUR".replace("-", "−")


def test_the_income_counts_as_day_ahead_income():
    month = {"start": "2025-03-01", "end": "2025-04-01"}
    load(short_term_income=[{"border": "AT-CZ", **month, "day_ahead": 1000, "intraday": 7}])
    assert income_totals(short_term_income(MARCH, ["AT-CZ"], "cap")["AT-CZ"]) == ((1000 + 230 * 20) * 100, 7_00)


def test_co_optimised_days_are_not_compared():
    terms = [{"valid_from": "2025-03-01", "process": "co_optimised"}]
    load(balancing_terms=terms, energy_bids=energy_bids("actual", (55, 75, 75, 75)))
    allocate_day(DAY, NOW)
    assert set(lines(settled()["APG"])) == {"reserves_sold", "congestion_income"}


def test_missing_prices_and_an_unfinished_month_are_refused():
    with pytest.raises(Refusal, match=r"price of CZ for 2025-03-03T00:00\+01:00 to 2025-03-03T01:00\+01:00, 2025"):
        settled()
    with pytest.raises(Refusal, match="2025-03 is not over"):
        settle_month(MARCH, date(2025, 3, 31), notify=False)
    assert not Document.objects.exists()


def test_the_audit_finds_money_left_on_the_account():
    post([NewEntry("stray", DAY, "", [Leg(Account.BALANCING, 1), Leg(Account.BANK, -1)])])
    assert list(money_left_over()) == ["The balancing account holds 0.01."]


def invoice_day(approve):
    day = MarketDay(INVOICE_DAY, NOW, WorkingDays(frozenset()), approve, is_last=False)
    steps.validate_forecasts(day)
    steps.settle_reserves(day)
    return sorted(Document.objects.values_list("kind", flat=True))


def test_the_invoice_day_notes_obstacles_then_settles_and_reports():
    assert invoice_day(approve=True) == []
    assert "needs the price of AT" in ReserveMonth.objects.get().obstacle
    load_prices(in_cz=76)
    load(energy_bids=energy_bids("actual", (76, 75, 70, 55)))
    assert invoice_day(approve=False) == []
    assert "wait for an approver" in ReserveMonth.objects.get().obstacle
    assert invoice_day(approve=True) == ["balancing_statement", "balancing_statement", "forecast_report"]
    assert len(invoice_day(approve=True)) == 3


def test_the_statement_as_a_pdf(capsys):
    load_prices(in_cz=76)
    call_command("settle-reserves", "2025-03", "--date", "2025-04-14")
    assert "CEPS pays 5,290.00 EUR" in capsys.readouterr().out
    [page] = pages_of(statement_pdf(Document.objects.get(tso="CEPS")))
    assert all(text in page for text in ("EUR 5,290.00", "The deficit is EUR 1,380.00", "Share of congestion income"))


def test_the_quarterly_report_is_published_once_for_the_same_figures():
    quarter = report_period("2025-q1")
    with pytest.raises(Refusal, match="No day of 2025-Q1 has been validated"):
        publish_report(quarter, INVOICE_DAY)
    load(energy_bids=energy_bids("actual", (76, 75, 70, 55)))
    validate_day(DAY, NOW)
    report = publish_report(quarter, INVOICE_DAY)
    assert publish_report(quarter, INVOICE_DAY) == report
    assert report.content["figures"]["error_one"]["total"] == 100 * (26 - 20) * 100
    assert report.content["raises"] == [
        {"element": "AT→CZ", "days": 1, "periods": 1, "mwh": "30", "highest_percent": "13.00"}
    ]
    text = " ".join(pages_of(report_pdf(report)))
    assert all(part in text for part in ("would have added EUR 600.00", "raised from 10% to 13%", "Error two"))
    load(energy_bids=energy_bids("actual", (73,)))
    validate_day(DAY, NOW)
    assert publish_report(quarter, INVOICE_DAY).content["replaces"] == report.number


@pytest.mark.parametrize(
    ("figures", "advice"),
    [
        ((100, 10, 10, 10, 90, {"AT→CZ": 22}), []),
        ((100, 11, 6, 0, 90, {}), ["over-allocation"]),
        ((100, 11, 5, 11, 90, {"AT→CZ": 23}), ["under-allocation", "higher limit", "structural"]),
    ],
)
def test_recommendations_follow_from_material_figures(figures, advice):
    assert all(word in text for word, text in zip(advice, recommendations(*figures), strict=True))
