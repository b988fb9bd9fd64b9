from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fees.rules import what_if
from fees.rules.basis import Basis, Cost, Period, Stake, Use
from fees.rules.calculation import calculate
from fees.rules.changes import changes, differences, updated
from fees.rules.pools import Member, share_pool
from fees.rules.schedule import instalment, months_left
from sap.core.errors import Refusal
from sap.core.money import round_cents

NEW_YEAR = date(2026, 1, 1)
HALF = Fraction(1, 2)
KEYS = {
    "A-B": (Stake("A", "a", HALF), Stake("B1", "b", Fraction(3, 8)), Stake("B2", "b", Fraction(1, 8))),
    "A-C": (Stake("A", "a", Fraction(7, 10)), Stake("C", "c", Fraction(3, 10))),
}
BASIS = Basis(
    2026,
    Decimal(10),
    ("auctions", "other"),
    (Cost("staff", 700_00, task="auctions"), Cost("rent", 400_00, driver="hours")),
    {"hours": {"auctions": Decimal(3), "other": Decimal(1)}},
    (Period(NEW_YEAR, {"auctions": Use(Decimal(60))}, KEYS),),
)


@st.composite
def bases(draw, start=NEW_YEAR):
    percents = st.decimals(0, 100, places=2)
    keys = {}
    for border in draw(st.sets(st.sampled_from("pqrs"), min_size=1)):
        tsos = draw(st.lists(st.sampled_from("ABCDEF"), min_size=1, max_size=4, unique=True))
        keys[border] = tuple(Stake(t, draw(st.sampled_from("xy")), Fraction(draw(st.integers(0, 7)), 7)) for t in tsos)
    tasks = sorted(draw(st.sets(st.sampled_from("tuv"), min_size=1)))
    some_borders = st.lists(st.sampled_from(sorted(keys)), unique=True).map(tuple)
    uses = {task: Use(draw(percents), draw(some_borders)) for task in tasks}
    amounts = st.integers(-(10**6), 10**10)
    costs = [Cost(f"direct {task}", draw(amounts), task=task) for task in tasks]
    costs += [Cost(f"indirect {n}", draw(amounts), driver="d") for n in range(draw(st.integers(0, 2)))]
    units = {task: Decimal(draw(st.integers(1, 999))) for task in (*tasks, "other")}
    return Basis(2026, draw(percents), (*tasks, "other"), tuple(costs), {"d": units}, (Period(start, uses, keys),))


def test_a_fee_worked_by_hand():
    """1,000 + 10%. A counts 2 of 4 sides, so its ratio is 60% × 1/2 + 40% × 1/4 = 40%."""
    calculation = calculate(BASIS)
    assert calculation.fees == {"A": 440_00, "B1": 233_75, "B2": 151_25, "C": 275_00}
    assert (calculation.tasks["other"].total, calculation.tasks["other"].fees) == (100_00, {})


def test_a_side_without_income_still_counts_one():
    keys = {"A-B": (Stake("A", "a", Fraction(1)), Stake("B", "b", Fraction(0)))}
    basis = replace(BASIS, periods=(Period(NEW_YEAR, {"auctions": Use(Decimal(100))}, keys),))
    assert calculate(basis).fees == {"A": 550_00, "B": 550_00}


@settings(max_examples=60)
@given(bases())
def test_fees_add_up_to_the_sap_tasks_costs_plus_margin(basis):
    calculation = calculate(basis)
    assert sum(task.cost for task in calculation.tasks.values()) == sum(cost.amount for cost in basis.costs)
    costs = [calculation.tasks[task].cost for task in basis.latest.uses]
    margins = [round_cents(Fraction(basis.margin_percent) * cost / 100) for cost in costs]
    assert sum(calculation.fees.values()) == sum(costs) + sum(margins)
    for task in calculation.sap_tasks:
        assert sum(task.ratios.values()) == 1
        assert all(abs(fee - task.total * task.ratios[tso]) < 1 for tso, fee in task.fees.items())
    assert Basis.from_json(basis.to_json()) == basis


@settings(max_examples=40)
@given(bases(), bases())
def test_the_change_leaves_no_cent_over_and_only_the_budget_moves_the_total(old, new):
    before, after = calculate(old), calculate(new)
    found = changes(before, after)
    assert {tso: c.after for tso, c in found.items() if tso in after.fees} == after.fees
    assert sum(c.budget for c in found.values()) == after.total - before.total
    assert sum(c.keys for c in found.values()) == sum(c.borders for c in found.values()) == 0


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        (replace(BASIS, margin_percent=Decimal(20)), "budget"),
        (BASIS.with_mix({"auctions": Decimal(0)}), "keys"),
        (what_if.with_border(BASIS, "C", "D"), "borders"),
    ],
)
def test_a_change_is_put_down_to_its_cause(new, cause):
    found = changes(calculate(BASIS), calculate(new)).values()
    assert {part for part in ("budget", "keys", "borders") if any(getattr(c, part) for c in found)} == {cause}
    assert len(differences(BASIS, new)) == 1


def test_a_tso_that_joins_pays_from_its_date():
    joined = what_if.with_border(BASIS, "C", "D")
    from_october = replace(joined, periods=(replace(joined.latest, start=date(2026, 10, 20)),))
    calculation = calculate(updated(BASIS, from_october))
    assert calculation.tasks["auctions"].ratios["D"] == calculate(joined).tasks["auctions"].ratios["D"] * 73 / 365
    assert calculation.total == 1100_00


@settings(max_examples=30)
@given(bases(), st.lists(st.dates(NEW_YEAR, date(2026, 12, 31)).flatmap(bases), max_size=3))
def test_a_years_invoices_add_up_to_the_fee_updates_included(basis, updates):
    pending = sorted(updates, key=lambda update: update.latest.start)
    invoiced = {tso: Counter() for tso in "ABCDEF"}
    for day in [*(date(2026, month, 14) for month in range(1, 13)), date(2027, 1, 14)]:
        while pending and pending[0].latest.start <= day:
            basis = updated(basis, pending.pop(0))
        calculation = calculate(basis)
        for tso, so_far in invoiced.items():
            fees = {task.name: task.fees.get(tso, 0) for task in calculation.sap_tasks}
            so_far.update(instalment(fees, so_far, months_left(2026, day)))
    assert {tso: sum(lines.values()) for tso, lines in invoiced.items()} == dict.fromkeys(
        "ABCDEF", 0
    ) | calculation.fees


def test_what_if_a_tso_leaves_or_joins():
    assert set(calculate(what_if.without_tsos(BASIS, ["B2"])).fees) == {"A", "B1", "C"}
    assert set(what_if.without_tsos(BASIS, ["C"]).latest.keys) == {"A-B"}
    keys = calculate(what_if.with_tso(BASIS, "B3", "A-B", "b", Fraction(1, 5))).tasks["auctions"].keys[0].tsos
    assert [keys[tso].count for tso in ("B1", "B2", "B3")] == [Fraction(3, 5), Fraction(1, 5), Fraction(1, 5)]
    with pytest.raises(Refusal, match="'auctions' has no TSO"):
        calculate(what_if.without_borders(BASIS, KEYS))


def test_a_pool_worked_by_hand():
    """D1 has 100 × 1/2 × 3/4 by country, 500 × 3/5 by consumption, and 200 ÷ 3."""
    members = [Member("D1", "DE", Decimal(300)), Member("D2", "DE", Decimal(100)), Member("F", "FR", Decimal(100))]
    assert [share.amount for share in share_pool("p", 800_00, members)] == [404_17, 179_17, 216_66]


@pytest.mark.parametrize("members", [[], [Member("A", "AT", Decimal(0))]])
def test_a_pool_needs_members_with_consumption(members):
    with pytest.raises(Refusal, match="cost_pool_members"):
        share_pool("p", 100, members)
