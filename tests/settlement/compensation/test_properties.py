"""What holds in any market. The examples are random, but the same in every run."""

from collections import Counter
from contextlib import contextmanager, suppress
from datetime import timedelta
from random import Random

import numpy as np
import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.rights.models import CurtailmentRequest, Return
from clearing.rights.rules.facts import Cut, DirectionRights, Lot, Use
from clearing.rights.rules.positions import follow
from clearing.rights.services import requests, transfers
from clearing.rights.services.holdings import holdings_over
from clearing.rights.services.returns import notify_return
from sap.core.errors import Refusal
from sap.core.market_time import day_hours, hour_of
from sap.core.money import to_cents
from settlement.compensation.rules import caps
from tests.holders import CURTAILMENTS, DE_FR, INCOME, NOMINATIONS, PRICES, announce_february, at, sell_a_year, yearly
from tests.web_fixtures import user_for

HOLDERS = ("P01", "P02", "P03")
KINDS_OF_CUT = [
    ("security", "before_nomination"),
    ("security", "after_nomination"),
    ("force_majeure", "before_nomination"),
    ("force_majeure", "after_firmness"),
    ("emergency", "after_firmness"),
]


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


@given(st.randoms(use_true_random=True))
def test_every_mw_is_nominated_remunerated_or_compensated_exactly_once(chance):
    def period():
        return sorted(chance.sample(range(13), 2))

    lots = [Lot(chance.choice(HOLDERS), *period(), chance.randint(1, 90), "Y", 100) for _ in range(6)]
    cuts = [Cut(f"C{n}", *period(), chance.randint(0, 150), *chance.choice(KINDS_OF_CUT), "RTE") for n in range(4)]
    returned = [Use("P09", 0, 12, 30, curtailment=cut.code) for cut in cuts]
    rights = DirectionRights(lots, curtailments=cuts, returned=returned, unoffered=[cuts[0]._replace(code="")])
    document = follow(DE_FR, rights, range(12))
    for row, holder in enumerate(document.participants):
        for start, end, mw in zip(
            document.edges.tolist(), document.edges[1:].tolist(), document.nominable[row], strict=False
        ):
            rights.nominations.append(Use(holder, start, end, chance.randint(0, mw)))
    positions = follow(DE_FR, rights, range(12))
    assert all((claim.mw >= 0).all() for claim in positions.claims)
    assert np.array_equal(positions.nominated + sum(c.mw for c in positions.claims if not c.returned), positions.held)
    assert sum(claim.mw for claim in positions.claims if claim.returned).max() <= 30


@given(st.dictionaries(st.sampled_from(HOLDERS), st.integers(1, 10**12), min_size=1), st.integers(0, 2 * 10**12))
def test_a_cap_is_used_in_full_but_never_exceeded_and_nobody_gets_more_than_claimed(claims, cap):
    paid = caps.capped(claims, cap)
    assert sum(paid.values()) == min(cap, sum(claims.values()))
    assert all(0 <= paid[holder] <= claim for holder, claim in claims.items())


def act_at_random(chance, open_requests, terms):
    start = at("2025-01-30") + timedelta(days=chance.randrange(5))
    end, holder, move = start + timedelta(days=chance.randint(1, 40)), chance.choice(HOLDERS), chance.random()
    if move < 0.4:
        periods = [(start, end, chance.randint(1, 50))]
        open_requests.append(transfers.notify_transfer(yearly(holder), chance.choice(HOLDERS), periods, **terms))
    elif move < 0.7 and open_requests:
        request = open_requests.pop(chance.randrange(len(open_requests)))
        transfers.confirm_transfer(request.pk, request.transferee_id, **terms)
    elif move < 0.97:
        notify_return(yearly(holder), "M", chance.choice([0, 10, 25, 40]), **terms, channel="a test")
    else:
        way = {"border_id": "DE-FR", "from_zone_id": "DE", "to_zone_id": "FR", "tso_id": "RTE", "event": "An outage"}
        cut = {"start": start, "end": start + timedelta(hours=3), "remaining_mw": 9, "reason": "security"}
        request = CurtailmentRequest(**way, **cut, stage="before_nomination")
        requests.apply_request(requests.request_curtailment(request, **terms).pk, **terms)


def test_whatever_participants_try_no_holding_is_negative_and_no_mw_appears_or_vanishes(market):
    announce_february(sell_a_year(market))
    user, hours, transferred = user_for("finance"), day_hours(at("2025-01-28").date(), at("2025-03-20").date()), []
    february = range(hour_of(at("2025-02-01")), hour_of(at("2025-03-01")))

    @settings(max_examples=5)
    @given(st.randoms(use_true_random=True))
    def check(chance):
        now, open_requests = at("2025-01-06"), []
        with undone():
            for _ in range(25):
                now += timedelta(minutes=chance.randrange(60))
                with suppress(Refusal):
                    act_at_random(chance, open_requests, {"user": user, "now": now})
                holdings = holdings_over(hours)
                assert all(holding.mw > 0 for holding in holdings)
                returned = sum(Return.objects.exclude(status="lapsed").values_list("mw", flat=True))
                assert sum(holding.mwh for holding in holdings) + returned * len(february) == 100 * len(hours)
            transferred.append(any(holding.participant == "P03" for holding in holdings))

    check()
    assert any(transferred)


def random_inputs(chance):
    """For November and December. Two draws have the same keys, so the second replaces the first."""
    tables = {"prices": PRICES, "curtailments": CURTAILMENTS, "nominations": NOMINATIONS, "short_term_income": INCOME}
    for month, end in (("2025-11", "2025-12-01"), ("2025-12", "2026-01-01")):
        tables["short_term_income"] += (
            f"DE-FR,{month}-01,{end},{chance.randint(0, 5 * 10**7) / 100},{chance.randrange(999)}\n"
        )
        for number, day in enumerate((f"{month}-05", f"{month}-20")):
            reason, stage = chance.choice(KINDS_OF_CUT) if number else KINDS_OF_CUT[0]
            hours, tso = f"{day}T00:00,{day}T{chance.randint(10, 23)}:00", chance.choice(["RTE", "AMPRION"])
            price = chance.choice(["none", *(chance.randint(-9_000, 40_000) / 100 for _ in range(5))])
            tables["prices"] += f"FR,{day}T00:00,{day}T23:00,{price}\n"
            tables["curtailments"] += f"C{day},DE,FR,{hours},{chance.randint(15, 40)},{reason},{stage},{tso},\n"
            tables["nominations"] += f"P01,DE,FR,{hours},{chance.randint(0, 9)}\n"
    share = chance.randint(1, 49)
    key = (f"AMPRION,DE,{share}", f"TRANSNETBW,DE,{50 - share}", "RTE,FR,50")
    return tables | {
        "border_shares": "border,tso,zone,share,valid_from\n" + "".join(f"DE-FR,{row},2024-01-01\n" for row in key)
    }


def totals(market, table, key, amounts):
    sums = Counter()
    for row in market.table(table):
        for name in amounts.split():
            sums[*(row[column] for column in key.split()), name] += to_cents(row[name])
    return {place: cents for place, cents in sums.items() if cents}


def settled_totals(market):
    """After checking that money is conserved and that the caps hold."""
    market.run("2026-02-13")
    assert market.findings() == []
    billed, passed_on = (
        totals(market, "lines", "delivery_month", "amount"),
        totals(market, "statements", "delivery_month", "net"),
    )
    assert {key[0]: cents for key, cents in billed.items()} == {key[0]: cents for key, cents in passed_on.items()}
    paid = totals(market, "lines", "kind delivery_month", "amount")
    for cap in market.table("caps"):
        kinds = ("security",) if "-" in cap["period"] else ("security", "cap_true_up")
        cents = -sum(c for (kind, month, _), c in paid.items() if kind in kinds and month.startswith(cap["period"]))
        assert cents == min(to_cents(cap["cap"]), to_cents(cap["uncapped"]))
    return (
        totals(market, "lines", "participant kind border from delivery_month", "amount"),
        totals(market, "statements", "tso border delivery_month", "income returns remuneration compensation"),
        market.table("caps"),
    )


@pytest.mark.parametrize("cap", ["monthly", "yearly"])
def test_money_is_conserved_caps_hold_and_a_late_correction_ends_at_the_same_totals(market, cap):
    sell_a_year(market, f"PTR,implicit,{cap},spread,0", "2025-11-01").run("2025-11-30")
    market.load(prices=f"{PRICES}FR,2025-01-01,2026-01-01,50.50")
    seen = []
    for seed, noticed in enumerate(["2025-12-31", "2026-01-31"] * 2):
        chance = Random(f"{cap} {seed}")
        wrong, right = random_inputs(chance), random_inputs(chance)
        with undone():
            market.load(**right)
            from_the_start = settled_totals(market)
        with undone():
            market.load(**wrong)
            market.run(noticed)
            market.load(**right)
            assert settled_totals(market) == from_the_start
        seen.extend(from_the_start[2])
    assert {row["paid"] == row["uncapped"] for row in seen} == {True, False}, (
        "the examples must both hit and miss a cap"
    )
