"""The baseline of the Europe benchmark: from CSV to invoice lines with the pure rules, and nothing stored or checked.

    python -m tests.benchmarks.without_database FOLDER OUT.csv

It knows what a month of Europe needs: NTC auctions, ample credit, one delivery month, and caps by the month.
"""

import csv
import sys
from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path

import numpy as np

from clearing.auctions import rules
from clearing.rights.rules.facts import Cut, DirectionRights, Lot, Use
from sap.core.direction import Direction
from sap.core.market_time import MARKET_ZONE, add_months, month_hours, month_label, quarter_of
from sap.core.money import plain
from settlement.compensation.rules.caps import capped
from settlement.compensation.rules.delivery import deliver
from settlement.compensation.rules.ladder import Market, Terms
from settlement.prices.rules import UNITS_PER_CENT, per_quarter, quarters_of


@cache
def quarter(text):
    moment = datetime.fromisoformat(text)
    return quarter_of(moment.replace(tzinfo=moment.tzinfo or MARKET_ZONE))


def cents(text):
    return int(Decimal(text) * 100)


def hours_of(row):
    return quarter(row["start"]) // 4, quarter(row["end"]) // 4


class Month:
    def __init__(self, folder):
        self.tables = {
            path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in Path(folder).glob("*.csv")
        }
        self.borders = {row["border"]: row for row in self.tables["borders"]}
        self.directions = {
            zones: Direction(*zones, code)
            for code, row in self.borders.items()
            for zones in ((row["zone_a"], row["zone_b"]), (row["zone_b"], row["zone_a"]))
        }
        self.products = {
            row["auction"]: rules.Product(date.fromisoformat(row["first_day"]), date.fromisoformat(row["last_day"]))
            for row in self.tables["auctions"]
        }
        self.month = min(product.first_day for product in self.products.values())
        self.hours, self.prices = month_hours(self.month), {}
        self.rights = defaultdict(lambda: defaultdict(DirectionRights))
        self.lines = defaultdict(int)

    def rows(self, table):
        return ((self.directions[row["from"], row["to"]], row) for row in self.tables[table])

    def clear(self):
        bids, reductions, returned = defaultdict(list), defaultdict(list), defaultdict(int)
        for way, row in self.rows("bids"):
            bids[row["auction"], way].append(rules.Bid(row["participant"], way, cents(row["price"]), int(row["mw"])))
        for way, row in self.rows("returns"):
            returned[row["to_auction"], way] += int(row["mw"])
        for way, row in self.rows("reductions"):
            reductions[row["auction"], way].append(
                rules.Band(*hours_of(row), int(row["mw"]) + returned[row["auction"], way])
            )
        for way, row in self.rows("offers"):
            code, key = row["auction"], (row["auction"], way)
            offered = int(row["mw"]) + returned[key]
            price, won = rules.marginal_price(bids[key], offered), rules.award(bids[key], offered)
            self.prices[key] = price
            for participant, mw in won.items():
                bands = rules.bands_won(self.products[code], reductions[key], mw, sum(won.values()))
                self.rights[way.border][way].lots += [Lot(participant, *band, code, price) for band in bands]
                for month, part in rules.instalments(price * rules.energy(bands), self.products[code]).items():
                    if month <= add_months(self.month, 2):
                        self.lines[participant, "rights", code, way.border, *way[:2], month] = part

    def follow(self):
        for way, row in self.rows("returns"):
            lot = Lot(
                row["participant"],
                self.hours.start,
                self.hours.stop,
                -int(row["mw"]),
                row["auction"],
                self.prices[row["auction"], way],
            )
            self.rights[way.border][way].lots.append(lot)
            key = (row["participant"], "return", row["to_auction"], way.border, *way[:2], self.month)
            self.lines[key] += lot.mw * len(self.hours) * self.prices[row["to_auction"], way]
        for way, row in self.rows("transfers"):
            for party, sign in (("transferor", -1), ("transferee", 1)):
                lot = Lot(
                    row[party], *hours_of(row), sign * int(row["mw"]), row["auction"], self.prices[row["auction"], way]
                )
                self.rights[way.border][way].lots.append(lot)
        for way, row in self.rows("nominations"):
            self.rights[way.border][way].nominations.append(Use(row["participant"], *hours_of(row), int(row["mw"])))
        for way, row in self.rows("curtailments"):
            cause = (row["reason"], row["stage"], row["invoked_by"])
            self.rights[way.border][way].curtailments.append(
                Cut(row["curtailment"], *hours_of(row), int(row["remaining_mw"]), *cause)
            )

    def markets(self):
        quotes, quarters = defaultdict(list), quarters_of(self.hours)
        for row in self.tables["prices"]:
            price = None if row["price"] == "none" else cents(row["price"]) * UNITS_PER_CENT
            quotes[row["zone"]].append((quarter(row["start"]), quarter(row["end"]), price, ""))
        series = {zone: np.array(per_quarter(rows, quarters)) for zone, rows in quotes.items()}
        no_daily_prices = np.array(per_quarter([], quarters))
        return {
            way: Market(
                Terms(self.borders[way.border]["right"], "implicit", "spread", "0"),
                series[way[0]],
                series[way[1]],
                no_daily_prices,
            )
            for way in self.directions.values()
        }

    def settle(self):
        markets, claims = self.markets(), defaultdict(dict)
        for border, rights in self.rights.items():
            for earned in deliver(self.hours, rights, markets):
                if earned.kind == "security":
                    claims[border][earned.participant] = earned.amount
                else:
                    self.lines[
                        earned.participant, earned.kind, "", border, earned.from_zone, earned.to_zone, self.month
                    ] -= earned.amount
        room = {
            row["border"]: cents(row["day_ahead"]) + cents(row["intraday"]) for row in self.tables["short_term_income"]
        }
        for key, amount in self.lines.items():
            room[key[3]] += amount if key[6] == self.month else 0
        for border, own in claims.items():
            for participant, paid in capped(own, max(0, room[border])).items():
                self.lines[participant, "security", "", border, "", "", self.month] = -paid


if __name__ == "__main__":
    month = Month(sys.argv[1])
    month.clear()
    month.follow()
    month.settle()
    with Path(sys.argv[2]).open("w") as file:
        lines = ((*key[:-1], month_label(key[-1]), plain(amount)) for key, amount in month.lines.items() if amount)
        csv.writer(file, lineterminator="\n").writerows(lines)
