"""The small invented market that the route tests start from."""

from types import SimpleNamespace

from django.db.models import Q
from stdnum.eu import eic

from sap.documents.models import Document
from sap.files.loader import load_rows
from tests.markets import FIRST_INVOICE, Market
from tests.routes import OTHER_PARTICIPANT, OTHER_TSO, OWN_PARTICIPANT, OWN_TSO

ADDRESS = {"street": "1 Test Street", "postcode": "1000", "city": "Testville", "country": "LU"}
OWN_IBAN, OTHER_IBAN = "LU280019400644750000", "DE89370400440532013000"
MARKUP = "=1+1 <script>alert(1)</script>"


def company(code, name, iban=OTHER_IBAN):
    body = f"10X-TEST-{code:-<6}"
    identity = {"eic": body + eic.calc_check_digit(body), "iban": iban, "email": f"{code.lower()}@example.org"}
    return {"name": name, **ADDRESS, **identity}


def build_world():
    share = {"border": "DE-FR", "valid_from": "2024-01-01", "share": "50"}
    load_rows(
        {
            "operator": [{**company("SAP", "Test Platform"), "vat_id": "LU15027442"}],
            "participants": [
                {"participant": OWN_PARTICIPANT, **company("P01", f"{MARKUP} Trading", OWN_IBAN), "vat_percent": "17"},
                {"participant": OTHER_PARTICIPANT, **company("P02", "Rival Trading")},
            ],
            "tsos": [
                {"tso": OWN_TSO, **company("T1", f"{MARKUP} Grid", OWN_IBAN)},
                {"tso": OTHER_TSO, **company("T2", "Rival Grid")},
            ],
            "borders": [{"border": "DE-FR", "zone_a": "DE", "zone_b": "FR", "right": "PTR", "cap": "yearly"}],
            "border_shares": [{**share, "tso": OWN_TSO, "zone": "DE"}, {**share, "tso": OTHER_TSO, "zone": "FR"}],
        },
        source="the test world",
    )
    return SimpleNamespace()


def bill_two_months(world, *, approve=True):
    """Both participants win rights for 2025, and January is delivered. Without `approve`, February is a draft."""
    market = Market()
    market.load_paths(*(FIRST_INVOICE / f"{name}.csv" for name in ("auctions", "offers", "prices")))
    market.load(
        collateral="collateral,participant,form,amount,received\nC1,P01,cash,9000000,2024-12-16\nC2,P02,cash,8000000,2024-12-16",
        bids="auction,participant,from,to,price,mw\nDE-FR-Y-2025,P01,DE,FR,5,61\nDE-FR-Y-2025,P02,DE,FR,3.17,60",
    )
    market.run("2025-01-15")
    market.run("2025-02-14", approve=approve)
    world.documents = list(
        Document.objects.filter(Q(participant=OWN_PARTICIPANT) | Q(tso=OWN_TSO)).order_by("position")
    )


def own_numbers(world):
    return [document.number for document in world.documents]
