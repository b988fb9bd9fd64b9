"""The files of an invoice and of its self-billed part. Each PDF is Factur-X."""

from typing import Any

from sap.documents.einvoice import EInvoice, to_factur_x, to_xml
from sap.documents.models import Document
from sap.documents.pdf import document_html
from settlement.invoicing.printing.einvoices import SELF_BILLING_WORDING, operators_invoice, participants_invoice
from settlement.invoicing.printing.lines import by_border, charged, self_billed
from settlement.invoicing.printing.summary import summary


def invoice_pdf(document: Document) -> bytes:
    return to_factur_x(invoice_html(document), operators_invoice(document))


def invoice_xml(document: Document) -> bytes:
    return to_xml(operators_invoice(document))


def self_billing_pdf(document: Document) -> bytes:
    invoice = participants_invoice(document)
    part = _part(invoice, document.number)
    return to_factur_x(document_html(document, "invoicing/self_billing.html", part=part), invoice)


def self_billing_xml(document: Document) -> bytes:
    return to_xml(participants_invoice(document))


def invoice_html(document: Document) -> str:
    lines, part = charged(document.content["lines"]), None
    if self_billed(document.content["lines"]):
        number = document.parts.values_list("number", flat=True).first() if document.number else ""
        part = _part(participants_invoice(document), number or "")
    return document_html(
        document,
        "invoicing/invoice.html",
        balance=abs(document.total),
        summary=summary(document.content),
        borders=by_border(lines),
        charged=sum(line.cents for line in lines),
        vat_wording=operators_invoice(document).vat_wording if lines else [],
        part=part,
    )


def _part(invoice: EInvoice, number: str) -> dict[str, Any]:
    borders = by_border(self_billed(invoice.document.content["lines"]))
    return {"number": number, "invoice": invoice, "borders": borders, "wording": SELF_BILLING_WORDING}
