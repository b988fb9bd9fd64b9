"""The PDFs of reports and fee invoices, and the invoices' XML."""

from decimal import Decimal

from fees.models import Report
from fees.presentation.edition import Edition
from fees.presentation.flow import flow_chart
from fees.presentation.pools import pool_grids
from fees.presentation.sections import Section, change_sections, legal_sections, summary_grid
from sap.documents.einvoice import EInvoice, Line, to_factur_x, to_xml
from sap.documents.models import Document
from sap.documents.pdf import document_html, document_pdf
from sap.documents.wording import amount

NUMBER_COLUMNS = 7  # that fit across a page


def report_pdf(document: Document) -> bytes:
    edition = Edition(document.content)
    sections = [
        Section(anchor, title, [part for grid in grids for part in grid.narrowed(NUMBER_COLUMNS)])
        for anchor, title, grids in (*change_sections(edition), *legal_sections(edition))
    ]
    baseline = edition.amends or edition.last_year
    return document_pdf(
        document,
        "fees/print/report.html",
        calculation=edition.calculation,
        kind=Report.Kind(document.content["kind"]).label,
        baseline=baseline,
        difference=edition.calculation.total - baseline.calculation.total if baseline else None,
        summary=summary_grid(edition),
        chart=flow_chart(edition.calculation),
        sections=sections,
    )


def pool_pdf(document: Document) -> bytes:
    return document_pdf(document, "fees/print/pool.html", grids=list(pool_grids(document.content)))


def _einvoice(document: Document) -> EInvoice:
    content = document.content
    subject = f"SAP fee {content['year']}" if content["year"] else "Common costs of balancing"
    lines = [
        Line(
            f"{subject}: {line['name']}",
            line["amount"],
            Decimal(content["vat_percent"]),
            f"{amount(line['total'])} by report {content['report']}; {amount(line['before'])} invoiced before",
            document.period if content["year"] == document.period.year else None,
        )
        for line in content["lines"]
    ]
    return EInvoice(document, lines, document.total, corrects=[content["corrects"]] if content["corrects"] else [])


def invoice_xml(document: Document) -> bytes:
    return to_xml(_einvoice(document))


def invoice_pdf(document: Document) -> bytes:
    invoice = _einvoice(document)
    title = "Credit note" if invoice.is_credit_note else "Invoice"
    html = document_html(document, "fees/print/invoice.html", invoice=invoice, title=title, balance=abs(document.total))
    return to_factur_x(html, invoice)
