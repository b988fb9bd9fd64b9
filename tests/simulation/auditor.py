"""Checks a market's output tables against its final inputs. It reads no model, and calls no rule of the product."""

from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace as Row
from zoneinfo import ZoneInfo

from tests.reference import earned_hour_by_hour, to_the_cent

CREDITED_IN_FULL = ("uiosi", "ftr", "force_majeure", "emergency")


def hour(moment):
    instant = datetime.fromisoformat(str(moment))
    return int(instant.replace(tzinfo=instant.tzinfo or ZoneInfo("Europe/Brussels")).timestamp()) // 3600


def period(row):
    return {"start": hour(row["start"]), "end": hour(row["end"])}


def product(auction):
    return {"start": hour(auction["first_day"]), "end": hour(auction["last_day"] + timedelta(1))}


def totals(rows, keys, column="amount"):
    found = defaultdict(Decimal)
    for row in rows:
        found[tuple(row[key] for key in keys.split())] += Decimal(row[column])
    return {key: total for key, total in found.items() if total}


def audit(market, inputs, months):
    lines, invoices = market.table("lines"), market.table("invoices")
    check_ledger(market.table("journal"), inputs)
    check_invoices(invoices, lines)
    delivered = [
        line for line in lines if line["kind"] != "interest" and line["delivery_month"] <= f"{months[-1]:%Y-%m}"
    ]
    assert totals(delivered, "delivery_month") == totals(market.table("statements"), "delivery_month", "net")
    check_instalments(market.table("allocations"), lines, inputs, months)
    claims = check_deliveries(market, inputs, months, lines)
    check_caps(market.table("caps"), claims, lines, inputs)


def check_ledger(journal, inputs):
    assert totals(journal, "entry", "debit") == totals(journal, "entry", "credit")
    banked = sum(Decimal(row["debit"]) - Decimal(row["credit"]) for row in journal if row["account"] == "bank")
    last_day = date.fromisoformat(max(row["date"] for row in journal))
    paid_in = [*inputs["collateral"], *(payment for payment in inputs["payments"] if payment["date"] <= last_day)]
    assert banked == sum(Decimal(row["amount"]) for row in paid_in)


def check_invoices(invoices, lines):
    for series, count in Counter(invoice["number"][:-7] for invoice in invoices).items():
        assert {f"{series}-{n:06d}" for n in range(1, count + 1)} <= {invoice["number"] for invoice in invoices}
    net = totals(lines, "number")
    assert all(Decimal(line["amount"]) for line in lines)
    for invoice in invoices:
        vat = Decimal(invoice["charges_vat"]) - Decimal(invoice["credits_vat"])
        assert Decimal(invoice["payable"]) == net.get((invoice["number"],), 0) + vat


def check_instalments(allocations, lines, inputs, months):
    over = {row["auction"] for row in inputs["auctions"] if row["last_day"].replace(day=1) <= months[-1]}
    key = "auction participant from to"
    billed = totals((line for line in lines if line["kind"] == "rights" and line["auction"] in over), key)
    assert billed == totals((row for row in allocations if row["auction"] in over), key)


def rights_by_direction(market, inputs):
    auctions = {row["auction"]: row for row in inputs["auctions"]}
    results = {(row["auction"], row["from"], row["to"]): row for row in market.table("results")}
    rights = defaultdict(lambda: Row(lots=[], nominations=[], curtailments=[]))

    def add(row, participant, mw, hours):
        price = int(Decimal(results[row["auction"], row["from"], row["to"]]["price"]) * 100)
        rights[row["from"], row["to"]].lots.append(Row(participant=participant, mw=mw, price=price, **hours))

    for row in market.table("allocations"):
        won, awarded = int(row["mw"]), int(results[row["auction"], row["from"], row["to"]]["allocated_mw"])
        add(row, row["participant"], won, product(auctions[row["auction"]]))
        for reduction in (r for r in inputs["reductions"] if r["auction"] == row["auction"]):
            add(row, row["participant"], min(won, won * reduction["mw"] // awarded) - won, period(reduction))
    for row in inputs["returns"]:
        add(row, row["participant"], -row["mw"], product(auctions[row["to_auction"]]))
    for row in inputs["transfers"]:
        add(row, row["transferor"], -row["mw"], period(row))
        add(row, row["transferee"], row["mw"], period(row))
    for name in ("nominations", "curtailments"):
        for row in inputs[name]:
            getattr(rights[row["from"], row["to"]], name).append(Row(**row | period(row)))
    return rights


def check_deliveries(market, inputs, months, lines):
    """Gives the security claims before the cap, by border and month."""
    prices = defaultdict(dict)
    for row in inputs["prices"]:
        quarters = range(4 * hour(row["start"]), 4 * hour(row["end"]))
        prices[row["zone"]] |= dict.fromkeys(quarters, None if row["price"] == "none" else Decimal(row["price"]))
    borders = {frozenset((row["zone_a"], row["zone_b"])): row for row in inputs["borders"]}
    expected, security = [], defaultdict(int)
    for (here, there), rights in rights_by_direction(market, inputs).items():
        border = borders[frozenset((here, there))]
        for month in months:
            hours, label = range(hour(month), hour((month + timedelta(31)).replace(day=1))), f"{month:%Y-%m}"
            for (participant, reason, _), exact in earned_hour_by_hour(
                rights, hours, prices[here], prices[there]
            ).items():
                kind = {"PTR": "uiosi", "FTR": "ftr"}[border["right"]] if reason == "free" else reason
                if kind == "security":
                    security[border["border"], label, participant] += exact
                else:
                    place = {
                        "participant": participant,
                        "kind": kind,
                        "from": here,
                        "to": there,
                        "delivery_month": label,
                    }
                    expected.append(place | {"amount": -to_the_cent(exact)})
    key = "participant kind from to delivery_month"
    assert totals((line for line in lines if line["kind"] in CREDITED_IN_FULL), key) == totals(expected, key)
    return totals(
        ({"border": b, "month": m, "amount": to_the_cent(x)} for (b, m, _), x in security.items()), "border month"
    )


def check_caps(caps, claims, lines, inputs):
    uncapped = {row["border"] for row in inputs["borders"] if row["cap"] == "none"}
    limit = {(row["border"], row["period"]): Decimal(row["cap"]) for row in caps}
    due = {key: claim if key[0] in uncapped else min(claim, limit[key]) for key, claim in claims.items()}
    paid = totals((line for line in lines if line["kind"] == "security"), "border delivery_month")
    assert paid == {key: -amount for key, amount in due.items() if amount}
    for (border, year), cap in ((key, cap) for key, cap in limit.items() if len(key[1]) == 4):
        own = [line for line in lines if line["border"] == border and line["delivery_month"].startswith(year)]
        settled = -sum(Decimal(line["amount"]) for line in own if line["kind"] in ("security", "cap_true_up"))
        assert settled == min(
            cap, sum(claim for (b, month), claim in claims.items() if b == border and month[:4] == year)
        )
