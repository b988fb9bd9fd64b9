"""Plays an invented market against the real services: files come late, get corrected, and processes crash.

    SAP_SIMULATION_SEEDS=7,8 SAP_SIMULATION_MONTHS=36 pytest tests/simulation

Everything follows from the seed, so a failure replays from it.
"""

import csv
import io
import random
from contextlib import contextmanager, suppress
from datetime import date, timedelta
from decimal import Decimal

from django.db import connection

from sap.core.market_time import add_months, midnight, month_end, months_between
from sap.demo.invented import invent
from sap.demo.invented.auctions import period_in
from sap.demo.invented.plan import InventedBorder, Plan
from settlement.cycle.services import approval
from tests.markets import Market
from tests.simulation.auditor import audit

BORDERS = (
    InventedBorder("DE", "FR", "PTR", "yearly"),
    InventedBorder("BE", "DE", "FTR", "monthly"),
    InventedBorder("AT", "CZ", "FTR", "yearly", flow_based=True),
    InventedBorder("AT", "HU", "FTR", "none", flow_based=True),
)
ARRIVE_MONTHLY = ("prices", "short_term_income", "nominations", "transfers", "curtailments")
LATE_PAYER = "P02"


class Crash(BaseException):
    """Like a kill, it is caught by nothing in the product."""


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


class Simulation:
    def __init__(self, seed, months, people):
        self.chance, self.people, self.market = random.Random(seed), people, Market()
        first = date(2019, self.chance.randint(9, 11), 1)
        self.months = list(months_between(first, add_months(first, months - 1)))
        plan = Plan(first, month_end(self.months[-1]), 5, BORDERS, 4, 3, quarter_hours_from=date(2099, 1, 1), seed=seed)
        self.inputs = invent(plan)
        self.inputs["participants"][1]["pays_by"] = "transfer"
        for row in self.inputs["short_term_income"]:
            row["day_ahead"] = self.chance.choice(
                [row["day_ahead"], row["day_ahead"], "-2000000.00"]
            )  # makes caps bite
        self.crashes = 0

    def play(self):
        self.load({name: rows for name, rows in self.inputs.items() if name not in ARRIVE_MONTHLY})
        for month in self.months:
            self.load(
                {name: [row for row in self.inputs[name] if self.month_of(row) == month] for name in ARRIVE_MONTHLY}
            )
            self.run(month.replace(day=self.chance.randint(17, 27)))
            self.pay(month)
            if past := [earlier for earlier in self.months if earlier < month]:
                self.correct(self.chance.choice(past), month)
            self.run(month_end(month))
            assert self.market.findings() == []
        self.run(add_months(self.months[-1], 1).replace(day=20))
        assert self.market.findings() == []
        audit(self.market, self.inputs, self.months)
        return self

    @staticmethod
    def month_of(row):
        return date.fromisoformat(str(row["start"])[:10]).replace(day=1)

    @contextmanager
    def crashing(self, within):
        countdown = self.chance.randrange(within)

        def count(execute, sql, *arguments):
            nonlocal countdown
            if "SAVEPOINT" not in sql and (countdown := countdown - 1) == -1:
                self.crashes += 1
                raise Crash
            return execute(sql, *arguments)

        with suppress(Crash), connection.execute_wrapper(count):
            yield

    def load(self, tables):
        texts = {name: as_csv(rows) for name, rows in tables.items() if rows}
        with self.crashing(within=40):
            self.market.load(**texts)
        self.market.load(**texts)

    def run(self, until):
        with self.crashing(within=400):
            self.market.run(str(until))
        self.market.run(str(until))

    def pay(self, month):
        """Early, late, too little or too much."""
        for invoice in self.market.table("invoices", participant=LATE_PAYER, billing_month=f"{month:%Y-%m}"):
            if (payable := Decimal(invoice["payable"])) > 0 and self.chance.random() < 0.8:
                day = date.fromisoformat(invoice["due"]) + timedelta(self.chance.randint(-3, 6))
                amount = round(payable * self.chance.choice([1, 1, Decimal("0.6"), Decimal("1.2")]), 2)
                row = {"payment": f"B-{invoice['number']}", "participant": LATE_PAYER, "date": day, "amount": amount}
                self.inputs["payments"].append(row)
                self.load({"payments": [row]})

    def correct(self, month, current):
        rows = {name: [row for row in self.inputs[name] if self.month_of(row) == month] for name in ARRIVE_MONTHLY}
        changed = {
            name: self.chance.sample(found, min(len(found), 40 if name == "prices" else 1))
            for name, found in rows.items()
        }
        for row in changed["prices"]:
            row["price"] = self.chance.choice(
                ["none", f"{self.chance.randint(-50, 400)}.{self.chance.randrange(100):02d}"]
            )
        for row in (*changed["nominations"], *changed["transfers"]):
            row["mw"] = self.chance.randint(1, row["mw"])
        for row in changed["curtailments"]:
            row |= period_in(month, self.chance) | {"remaining_mw": self.chance.randrange(150)}
        for row in changed["short_term_income"]:
            row["intraday"] = self.chance.randrange(900_000)
        self.load(changed)
        if self.chance.random() < 0.4:
            now = midnight(current.replace(day=28))
            run = approval.draft_correction(self.people[0], now)
            if run.drafts.exists():
                approval.submit(run.pk, self.people[0])
                approval.approve(run.pk, self.people[1], now)
