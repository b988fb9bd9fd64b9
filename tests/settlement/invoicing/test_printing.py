from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO

from pypdf import PdfReader

from clearing.auctions.services.announcing import cancel
from sap.core.money import euros
from sap.documents.issuing import unissued
from sap.documents.models import Document
from sap.documents.storage import render
from sap.registry.services import the_operator
from settlement.cycle.services.approval import approve, draft_correction, submit
from settlement.cycle.services.billing import compute_bill
from tests.einvoice_rules import broken_rules, stated
from tests.eventful_market import issued_to, load_eventful_january
from tests.reading_pdfs import pages_of
from tests.web_fixtures import user_for


def due(xml):
    """Signed, as the seller sees it."""
    sign = -1 if stated(xml, "ExchangedDocument/TypeCode")[0] in ("381", "261") else 1
    return sign * Decimal(*stated(xml, "DuePayableAmount"))


def assert_e_invoices_hold(invoices):
    for invoice in invoices:
        own, *parts = (render(document, "xml") for document in (invoice, *invoice.parts.all()))
        assert [rule for xml in (own, *parts) for rule in broken_rules(xml)] == []
        assert due(own) - sum(map(due, parts)) == euros(invoice.total)


def test_page_one_has_the_amount_payable_and_the_summary_with_the_gross_up(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    invoice = issued_to("P04", "2025-01")
    pdf = render(invoice, "pdf")
    [page] = pages_of(pdf)
    for text in (
        "EUR 78,646.10",
        "22 January 2025",
        "Gross-up for 20% withholding tax 19,661.53",
        "Total invoiced 98,307.63",
        "Less tax withheld −19,661.53",
        "instalment 1 of 12 Jan 2025 17 148,857 3.17 39,323.05",
        "Not subject to VAT",
    ):
        assert text in page
    assert invoice.reference in page.replace(" ", "")
    [xml] = PdfReader(BytesIO(pdf)).attachments["factur-x.xml"]
    assert stated(xml, "GrandTotalAmount") == ["98307.63"]

    netted = issued_to("P02", "2025-02")
    part = netted.parts.get()
    first, second = pages_of(render(netted, "pdf"))
    assert "Reverse charge" in first
    assert f"Self-billed invoice {part.number}" in second
    assert "Page 2 of 2" in second
    assert "Total self-billed 40,840.80" in pages_of(render(part, "pdf"))[0]
    assert stated(render(part, "xml"), "SellerTradeParty/Name") == ["Brückner Stromhandel GmbH"]


def test_every_e_invoice_is_valid_and_the_two_parts_net_to_the_amount_payable(market):
    load_eventful_january(market)
    market.run("2025-02-14")
    invoices = Document.objects.filter(kind="invoice")
    assert issued_to("P03", "2025-02").content["totals"]["charges"] == 0
    assert_e_invoices_hold(invoices)


def test_a_correction_names_the_original_and_vat_is_shown_once_for_each_rate(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    market.load(
        tax_rates="participant,valid_from,vat_percent\nP01,2025-03-01,16",
        prices="""
            zone,start,end,price
            DE,2025-02-01,2025-03-01,80
            FR,2025-02-01,2025-03-01,80.01
            FR,2025-01-01,2025-01-11,89.01
        """,
    )
    market.run("2025-03-14")
    invoice, original = issued_to("P01", "2025-03"), issued_to("P01", "2025-02")
    text = " ".join(pages_of(render(invoice, "pdf")))
    assert f"Corrects {original.number}: now 140,556.00 in all, less 156,156.00 already billed" in text
    assert "VAT at 16% on 436.80 69.89" in text
    assert "VAT at 17% on −15,600.00 −2,652.00" in text
    assert_e_invoices_hold([invoice])
    xml = render(invoice.parts.get(), "xml")
    assert stated(xml, "InvoiceReferencedDocument/IssuerAssignedID") == [original.parts.get().number]


def test_a_credit_note_is_previewed_as_a_draft_and_issued_with_positive_amounts(market):
    market.load_first_invoice()
    market.run("2025-01-15")
    now, finance = datetime(2025, 1, 16, 12, tzinfo=UTC), user_for("finance")
    cancel("DE-FR-Y-2025", "An error.", finance, now)
    run = draft_correction(finance, now)
    draft = compute_bill(run, now.date(), now.date()).drafts[0]
    assert "DRAFT" in pages_of(render(unissued(draft, the_operator().frozen()), "pdf"))[0]
    submit(run.pk, finance)
    assert_e_invoices_hold(approve(run.pk, user_for("approver"), now))
    note, original = issued_to("P04", "2025-01", "credit_note"), issued_to("P04", "2025-01")
    xml = render(note, "xml")
    assert stated(xml, "ExchangedDocument/TypeCode") == ["381"]
    assert stated(xml, "GrandTotalAmount") == ["98307.63"]
    assert f"This document corrects {original.number}" in pages_of(render(note, "pdf"))[0]
