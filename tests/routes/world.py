"""The small invented market that the route tests start from."""

from types import SimpleNamespace

from stdnum.eu import eic

from sap.files.loader import load_rows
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
