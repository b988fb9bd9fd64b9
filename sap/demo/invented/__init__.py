"""Invented markets, as input tables. The same plan always gives the same rows."""

import random
from pathlib import Path

from sap.core.csv_writing import write_csv
from sap.demo.invented.auctions import add_auctions
from sap.demo.invented.companies import add_companies
from sap.demo.invented.delivery import add_curtailments, add_prices
from sap.demo.invented.plan import Plan, Tables


def invent(plan: Plan) -> Tables:
    tables, chance = Tables(list), random.Random(plan.seed)
    add_companies(tables, plan, chance)
    add_auctions(tables, plan, chance)
    add_prices(tables, plan, chance)
    add_curtailments(tables, plan, chance)
    return tables


def write_tables(tables: Tables, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(file, list(rows[0]), (list(row.values()) for row in rows))
