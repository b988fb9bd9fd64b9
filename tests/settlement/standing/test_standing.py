from datetime import date

import pytest

from clearing.auctions.models import Auction
from clearing.auctions.rules import Product
from clearing.auctions.services.closing import results_changed
from sap.core.errors import Refusal
from sap.core.market_time import midnight
from sap.registry.models import Participant
from settlement.standing import services
from settlement.standing.rules import after_lapse
from tests.late_payers import OWED
from tests.markets import NOW
from tests.web_fixtures import user_for


def decide(measure, code, ground, start=None):
    start = start and midnight(date.fromisoformat(start))
    return measure(Participant.objects.get(pk=code), ground, "A reason.", user_for("finance"), NOW, start)


def test_an_instalment_is_cut_by_the_hours_of_its_month_or_of_a_short_product():
    year, week = Product(date(2025, 1, 1), date(2025, 12, 31)), Product(date(2025, 3, 31), date(2025, 4, 6))
    march, ends = date(2025, 3, 1), midnight(date(2025, 3, 31))
    assert after_lapse(743_00, march, year, ends) == (719_00, 719, 743)
    assert after_lapse(100, date(2025, 2, 1), year, ends).amount == 100
    assert after_lapse(100, date(2025, 4, 1), year, ends).amount == 0
    assert after_lapse(700, march, week, midnight(date(2025, 4, 2))).amount == 200


def test_termination_for_the_platforms_breach_refunds_pro_rata_and_ends_the_instalments(payers):
    payers.start().pay("B1", "2025-01-22", OWED)
    decide(services.terminate, "P02", "72(3)", "2025-02-08")
    results_changed.send(Auction, auctions=list(Auction.objects.all()))  # the lapse survives a recalculation
    payers.run("2025-04-14")
    assert payers.cells("lines", "billing_month delivery_month amount", participant="P02", kind="rights") == [
        "2025-01,2025-01,39323.05",
        "2025-01,2025-02,39323.05",
        "2025-02,2025-02,-29492.29",  # 21 of 28 days
    ]
    income = dict.fromkeys(("2025-01", "2025-02", "2025-03"), 0)
    for row in payers.table("statements"):
        income[row["delivery_month"]] += int(row["income"].replace(".", ""))
    assert list(income.values()) == [229_001_57, 229_001_57 - 29_492_29, 229_001_57 - 39_323_05]


def test_other_terminations_leave_the_instalments_due(payers):
    payers.start()
    decide(services.terminate, "P02", "72(4)")
    with pytest.raises(Refusal, match="already been terminated"):
        decide(services.terminate, "P02", "72(3)")
    payers.run("2025-02-14")
    assert payers.cells("lines", "amount", participant="P02", kind="rights") == ["39323.05"] * 3


def test_a_participant_leaves_after_30_working_days_and_only_without_debts(payers):
    payers.start()
    with pytest.raises(Refusal, match="still owes"):
        decide(services.terminate, "P01", "72(1)")
    assert decide(services.terminate, "P03", "72(1)").start == midnight(date(2025, 2, 28))


def test_a_suspended_holder_keeps_its_remuneration_only_if_all_its_rights_are_secured(payers):
    payers.start()
    with pytest.raises(Refusal, match="already run"):
        decide(services.suspend, "P02", "71(1)(c)", "2025-01-10")
    kept = [decide(services.suspend, code, "71(1)(c)").keeps_remuneration for code in ("P01", "P02")]
    assert kept == [False, True]
    with pytest.raises(Refusal, match="already suspended"):
        decide(services.suspend, "P02", "71(2)")
