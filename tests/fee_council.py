"""An invented council of eight TSOs in seven states, with a budget."""

from datetime import date, timedelta

from fees.services import drafting, review, voting
from sap.core.market_time import midnight
from sap.files.loader import load_rows
from tests.web_fixtures import user_for

YEAR = 2026
TSOS = {"AT1": "AT", "BE1": "BE", "CZ1": "CZ", "DE1": "DE", "DE2": "DE", "FR1": "FR", "NL1": "NL", "PL1": "PL"}
MILLIONS = {"AT": 9, "BE": 12, "CZ": 11, "DE": 84, "FR": 68, "NL": 18, "PL": 37}
KEYS = {
    "AT-CZ": {"AT1": "50", "CZ1": "50"},
    "BE-NL": {"BE1": "50", "NL1": "50"},
    "CZ-PL": {"CZ1": "50", "PL1": "50"},
    "DE-FR": {"DE1": "1/3", "DE2": "1/6", "FR1": "50"},
}
OPERATOR = {
    "name": "Example Allocation Office S.A.",
    "street": "1 Test Street",
    "postcode": "1000",
    "city": "Testville",
    "country": "LU",
    "vat_id": "LU15027442",
    "iban": "LU280019400644750000",
    "email": "office@example.org",
}


def at(day):
    return midnight(date.fromisoformat(day)) + timedelta(hours=12)


def load(**tables):
    return load_rows(tables, source="a test")


def border_rows(keys, valid_from="2020-01-01"):
    return {
        "borders": [{"border": b, "zone_a": b[:2], "zone_b": b[3:], "right": "PTR", "cap": "none"} for b in keys],
        "border_shares": [
            {"border": border, "valid_from": valid_from, "tso": tso, "zone": tso[:2], "share": share}
            for border, key in keys.items()
            for tso, share in key.items()
        ],
    }


def budget_rows(year=YEAR):
    """Auctions cost 1,000,000 and settlement 400,000; with the margin, the TSOs pay 1,470,000."""
    tables = {
        "fee_years": [{"margin_percent": "5"}],
        "fee_tasks": [
            {"task": "auctions", "sap_task": "yes", "border_key_percent": "100"},
            {"task": "settlement", "sap_task": "yes", "border_key_percent": "40"},
            {"task": "daily auctions", "sap_task": "no"},
        ],
        "fee_drivers": [
            {"driver": "hours", "task": task, "units": units}
            for task, units in (("auctions", 3), ("settlement", 2), ("daily auctions", 1))
        ],
        "fee_costs": [
            {"item": "auction staff", "amount": "700000", "task": "auctions"},
            {"item": "finance staff", "amount": "200000", "task": "settlement"},
            {"item": "rent", "amount": "600000", "driver": "hours"},
        ],
    }
    return {name: [{"year": year, **row} for row in rows] for name, rows in tables.items()}


def load_council():
    tsos = [
        {"tso": tso, "name": f"{tso} Grid", "country": country, "email": f"{tso}@example.org", "vat_percent": "17"}
        for tso, country in TSOS.items()
    ]
    populations = [{"country": country, "population": millions * 10**6} for country, millions in MILLIONS.items()]
    load(operator=[OPERATOR], tsos=tsos, populations=populations, **border_rows(KEYS), **budget_rows())


def set_rent(amount, year=YEAR):
    load(fee_costs=[{"year": year, "item": "rent", "amount": amount, "driver": "hours"}])


def set_mix(percent, year=YEAR):
    load(fee_tasks=[{"year": year, "task": "settlement", "sap_task": "yes", "border_key_percent": percent}])


def proposed(now, year=YEAR, **options):
    report = drafting.draft(year, now=now, **options)
    review.propose(report, now=now, user=user_for("finance"))
    return report


def hold_vote(report, now, against=(), **options):
    """Every member votes."""
    ballot = voting.open_vote(report, now=now, user=user_for("finance"), **options)
    for seat in ballot.seats:
        choice = "against" if seat.tso in against else "for"
        voting.cast(ballot, choice, tso=seat.tso, now=now, user=None)
    ballot.refresh_from_db()
    return ballot


def approved(now, year=YEAR, **options):
    report = proposed(now, year, **options)
    hold_vote(report, now)
    return type(report).objects.get(pk=report.pk)


def add_hungary(valid_from):
    tso = {"tso": "HU1", "name": "HU1 Grid", "country": "HU"}
    load(tsos=[tso], **border_rows({"AT-HU": {"AT1": "50", "HU1": "50"}}, valid_from))


def load_pool(*tsos):
    members = [{"pool": "software", "tso": tso, "consumption_gwh": gwh} for tso, gwh in tsos]
    load(cost_pools=[{"pool": "software", "amount": "800000"}], cost_pool_members=members)
