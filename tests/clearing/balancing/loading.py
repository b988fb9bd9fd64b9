"""Case 11 in outline, as table rows: reserves are 20 EUR cheaper in AT, and CZ is short in the last hour."""

from datetime import UTC, date, datetime, timedelta

from sap.files.loader import load_rows

DAY = date(2025, 3, 3)
NOW = datetime(2025, 3, 2, 9, tzinfo=UTC)
AFRR_UP = {"product": "aFRR", "activation": "up"}
REGISTRY = {
    "operator": [
        {
            **{"name": "Example Allocation Office S.A.", "street": "1 Rue de l'Exemple", "postcode": "L-1000"},
            **{"city": "Luxembourg", "country": "LU", "vat_id": "LU34951916", "iban": "LU409992127281798576"},
            "email": "settlement@example.org",
        }
    ],
    "tsos": [
        {"tso": "APG", "name": "Austrian Power Grid AG", "country": "AT", "email": "apg@example.org"},
        {"tso": "CEPS", "name": "ČEPS a.s.", "country": "CZ", "email": "ceps@example.org"},
    ],
    "borders": [{"border": "AT-CZ", "zone_a": "AT", "zone_b": "CZ", "right": "FTR", "cap": "monthly"}],
    "border_shares": [
        {"border": "AT-CZ", "valid_from": "2025-01-01", "tso": tso, "zone": zone, "share": 50}
        for tso, zone in (("APG", "AT"), ("CEPS", "CZ"))
    ],
}


def load(**tables):
    return load_rows(tables, source="test", now=NOW)


def hours(first, last, day=DAY):
    start = datetime.combine(day, datetime.min.time())
    return {"start": (start + timedelta(hours=first)).isoformat(), "end": (start + timedelta(hours=last)).isoformat()}


def energy_bids(basis, prices_in_cz):
    rows = [{"zone": "AT", "side": "sell", "price": 50, "mw": 5000, **hours(0, 4)}]
    rows += [{"zone": "CZ", "side": "buy", "price": 3000, "mw": 3000, **hours(0, 4)}]
    for hour, price in enumerate(prices_in_cz):
        rows.append({"zone": "CZ", "side": "sell", "price": price, "mw": 5000, **hours(hour, hour + 1)})
    return [{**row, "basis": basis} for row in rows]


def reserve_bid(code, zone, mw, price, period):
    return {"bid": code, "zone": zone, "mw": mw, "price": price, **period, **AFRR_UP}


def load_market():
    load(
        **REGISTRY,
        day_ahead_capacity=[{"from": a, "to": b, "mw": 1000, **hours(0, 4)} for a, b in (("AT", "CZ"), ("CZ", "AT"))],
        energy_bids=energy_bids("forecast", (55, 75, 70, 55)),
        reserve_demand=[
            {"tso": "APG", "zone": "AT", "mw": 100, **hours(0, 4), **AFRR_UP},
            {"tso": "CEPS", "zone": "CZ", "mw": 150, **hours(0, 4), **AFRR_UP},
        ],
        reserve_bids=[
            reserve_bid("secret-at", "AT", 400, 10, hours(0, 4)),
            reserve_bid("secret-cz", "CZ", 200, 30, hours(0, 3)),
            reserve_bid("secret-late", "CZ", 20, 30, hours(3, 4)),
        ],
    )
