"""The operator, traders, TSOs and borders of an invented market. Identifiers have valid check digits, and no owner."""

import csv
from pathlib import Path
from random import Random
from typing import Any

from stdnum import iban
from stdnum.eu import eic
from stdnum.iso7064 import mod_11_10
from stdnum.lu import tva

from sap.core.market_time import add_months
from sap.demo.invented.plan import TSO_OF_ZONE, Plan, Tables

STARTER_TSOS = Path(__file__).parents[2] / "registry" / "starter" / "tsos.csv"
# Name, city, country, VAT and withholding percentages.
TRADERS = (
    ("Larch Power Trading S.A.", "Luxembourg", "LU", 17, 0),
    ("Würth & Söhne Stromhandel GmbH", "Köln", "DE", 0, 0),
    ("Černý Potok Energie GmbH", "Görlitz", "DE", 0, 0),
    ("Сава Струја д.о.о.", "Novi Sad", "RS", 0, 20),
    ("Łódź Energia Lux S.à r.l.", "Esch-sur-Alzette", "LU", 17, 0),
    ("Firn Energy AG", "Zürich", "CH", 0, 0),
)


def _bank_account(chance: Random) -> str:
    account = f"999{chance.randrange(10**13):013d}"
    return f"LU{iban.calc_check_digits('LU00' + account)}{account}"


def _vat_number(country: str, chance: Random) -> str:
    if country == "LU":
        digits = str(chance.randrange(900_000, 10**6))
        return f"LU{digits}{tva.calc_check_digits(digits)}"
    digits = str(chance.randrange(99_000_000, 10**8))
    return f"DE{digits}{mod_11_10.calc_check_digit(digits)}" if country == "DE" else ""


def _eic(code: str) -> str:
    bodies = (f"99X{code}{suffix}".ljust(15, "-") for suffix in ("", "A"))
    return next(body + check for body in bodies if (check := eic.calc_check_digit(body)) != "-")


def _details(code: str, city: str, country: str, chance: Random) -> dict[str, Any]:
    address = {"street": f"{chance.randrange(1, 90)} Example Street", "postcode": str(chance.randrange(1000, 9999))}
    bank = {"vat_id": _vat_number(country, chance), "iban": _bank_account(chance)}
    return {**address, "city": city, "country": country, **bank, "email": f"{code.lower()}@example.org"}


def participant(code: str, name: str, city: str, country: str, chance: Random) -> dict[str, Any]:
    details = _details(code, city, country, chance)
    return {"participant": code, "name": f"{name} (invented)", "eic": _eic(code), **details}


def add_companies(tables: Tables, plan: Plan, chance: Random) -> None:
    tables["operator"].append(
        {"name": "Allocation Office S.A. (invented)", **_details("settlement", "Luxembourg", "LU", chance)}
    )
    opened = add_months(plan.first_month, -3)
    for index, code in enumerate(plan.codes):
        name, city, country, vat, withheld = TRADERS[index % len(TRADERS)]
        name += f" {index // len(TRADERS) + 1}" if index >= len(TRADERS) else ""
        taxes = {"vat_percent": vat, "withholding_percent": withheld}
        tables["participants"].append(participant(code, name, city, country, chance) | taxes)
        deposit = {"form": "cash", "amount": "90000000.00", "received": opened}
        tables["collateral"].append({"collateral": f"CASH-{code}", "participant": code, **deposit})
    tables["interest_rates"].append({"valid_from": opened, "percent": "2.15"})
    for border in plan.borders:
        zones = {"zone_a": border.zone_a, "zone_b": border.zone_b}
        tables["borders"].append(
            {"border": border.code, **zones, "region": "Core", "right": border.right, "cap": border.cap}
        )
        key = [(TSO_OF_ZONE[zone], zone, "50") for zone in zones.values()]
        if border.code == "DE-FR":
            key[:1] = [("AMPRION", "DE", "1/3"), ("TRANSNETBW", "DE", "1/6")]
        dated = {"border": border.code, "valid_from": opened.replace(year=opened.year - 1, month=1)}
        tables["border_shares"] += [{**dated, "tso": tso, "zone": zone, "share": share} for tso, zone, share in key]
    sharing = {row["tso"] for row in tables["border_shares"]}
    for tso in csv.DictReader(STARTER_TSOS.read_text("utf-8").splitlines()):
        if tso["tso"] in sharing:
            details = _details(tso["tso"], "Example City", tso["country"], chance)
            tables["tsos"].append({**tso, "name": f"{tso['name']} (invented figures)", **details})
