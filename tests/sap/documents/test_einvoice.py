from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from lxml import etree
from pypdf import PdfReader

from sap.documents.einvoice import EInvoice, Line, to_factur_x, to_xml
from sap.documents.models import Document
from sap.registry.models import Company
from tests.einvoice_rules import broken_rules, stated

MARCH = date(2025, 3, 1)
ZERO, RATE = Decimal(0), Decimal("25.00")
INTEREST = Line("Interest", 10000, None)


def company(name, country, vat_id=""):
    blank = dict.fromkeys(("code", *Company.DETAILS), "")
    return blank | {"name": name, "country": country, "vat_id": vat_id, "iban": "LU409992127281798576"}


OPERATOR = company("Office", "LU", "LU34951916")
LOCAL = company("Alder", "LU", "LU31424575")
CZECH = company("Černý <Důl> & \x0b", "CZ", "CZ44684657")
SERBIAN = company("Dunav", "RS")


def invoice(party, lines, total, number="INV-2025-000001", **terms):
    content = {"issuer": OPERATOR, "party": party}
    days = {"period": MARCH, "issued": date(2025, 3, 14), "due": date(2025, 3, 21)}
    return EInvoice(
        Document(number=number, reference="RF18539007547034", content=content, **days), lines, total, **terms
    )


def rights(amount, rate):
    return Line("Rights", amount, rate, "10 MW", MARCH)


@pytest.mark.parametrize(
    ("party", "lines", "total", "self_billed", "type_code", "categories"),
    [
        (LOCAL, [rights(69622, RATE)] * 2, 174055, False, "380", ["S"]),
        (LOCAL, [rights(1000, RATE), rights(-100, Decimal(20)), INTEREST], 11130, False, "380", ["E", "S", "S"]),
        (LOCAL, [rights(1000, ZERO), INTEREST], 11000, False, "380", ["E"]),
        (LOCAL, [rights(-1000, RATE)], -1250, False, "381", ["S"]),
        (LOCAL, [rights(1000, RATE)], 1250, True, "389", ["S"]),
        (LOCAL, [rights(-1000, RATE)], -1250, True, "261", ["S"]),
        (CZECH, [rights(1000, ZERO), INTEREST], 11000, False, "380", ["AE", "E"]),
        (CZECH, [rights(1000, ZERO)], 1000, True, "389", ["AE"]),
        (SERBIAN, [rights(1000, ZERO), INTEREST], 11000, False, "380", ["O"]),
        (SERBIAN, [rights(1000, ZERO)], 1000, True, "389", ["O"]),
        (SERBIAN, [rights(1000, ZERO), rights(100, RATE)], 1125, True, "389", ["E", "S"]),
        (company("Kosova", "XK", "811111111"), [rights(100, RATE)], 125, False, "380", ["S"]),
    ],
)
def test_each_kind_passes_the_schema_and_the_business_rules(party, lines, total, self_billed, type_code, categories):
    xml = to_xml(invoice(party, lines, total, self_billed=self_billed, corrects=["INV-2024-000009"]))
    assert broken_rules(xml) == []
    assert stated(xml, "ExchangedDocument/TypeCode") == [type_code]
    assert stated(xml, "ApplicableHeaderTradeSettlement/ApplicableTradeTax/CategoryCode") == categories
    assert Decimal(*stated(xml, "GrandTotalAmount")) * 100 == abs(total)
    assert (stated(xml, "BuyerTradeParty/Name") == ["Office"]) == self_billed
    assert stated(xml, "InvoiceReferencedDocument/IssuerAssignedID") == ["INV-2024-000009"]


def test_a_total_that_is_one_cent_off_fails_the_rules():
    xml = to_xml(invoice(LOCAL, [rights(1000, RATE)], 1250))
    wrong = xml.replace(b"GrandTotalAmount>12.50", b"GrandTotalAmount>12.51")
    assert any("BR-CO-15" in failure for failure in broken_rules(wrong))


def test_lines_that_miss_the_documents_total_make_no_e_invoice():
    with pytest.raises(ValueError, match="1250, not 1251"):
        invoice(LOCAL, [rights(1000, RATE)], 1251)


def test_factur_x_is_pdf_a_3_with_the_xml_listed_once_and_declared_in_one_rdf_block():
    bill = invoice(LOCAL, [rights(1000, RATE)], 1250)
    pdf = PdfReader(BytesIO(to_factur_x("<title>Invoice</title><p>12.50", bill)))
    assert pdf.attachments["factur-x.xml"] == [to_xml(bill)]
    assert [file.get_object()["/AFRelationship"] for file in pdf.root_object["/AF"]] == ["/Alternative"]
    [rdf] = etree.fromstring(pdf.root_object["/Metadata"].get_data()).findall("{*}RDF")
    assert rdf.findtext(".//{*}ConformanceLevel") == "EN 16931"
    assert rdf[0].get("{http://www.aiim.org/pdfa/ns/id/}part") == "3"


def test_a_draft_carries_no_xml():
    draft = invoice(LOCAL, [rights(1000, RATE)], 1250, number="")
    assert not PdfReader(BytesIO(to_factur_x("<p>12.50", draft))).attachments
