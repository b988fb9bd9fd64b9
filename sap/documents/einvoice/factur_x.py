"""One file for people and machines: PDF/A-3 with the EN 16931 XML attached."""

from collections import defaultdict
from typing import Any

from drafthorse.xmp_schema import XMP_SCHEMA

from sap.core.market_time import midnight
from sap.documents.einvoice.cii import to_xml
from sap.documents.einvoice.terms import EInvoice
from sap.documents.pdf import html_to_pdf, the_press

XML_NAME = "factur-x.xml"
DECLARATION = {
    "urn": "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#",
    "xml_filename": XML_NAME,
    "documenttype": "INVOICE",
    "version": "1.0",
    "xmp_level": "EN 16931",
}


def to_factur_x(html: str, invoice: EInvoice) -> bytes:
    """A draft carries no XML, so that no system can book it."""
    if not invoice.document.number:
        return html_to_pdf(html)
    press, issued = the_press(), midnight(invoice.document.issued)
    attachment = press.weasyprint.Attachment(
        string=to_xml(invoice),
        name=XML_NAME,
        description="EN 16931 invoice",
        relationship="Alternative",
        created=issued,
        modified=issued,
        url_fetcher=press.fetcher,
    )
    return html_to_pdf(html, pdf_variant="pdf/a-3b", attachments=[attachment], finisher=_declare_factur_x)


def _declare_factur_x(_: Any, pdf: Any) -> None:
    """WeasyPrint lists the attachment twice, and would put our metadata into an RDF block of its own."""
    del pdf.catalog["AF"][1:]
    template = XMP_SCHEMA.format_map(defaultdict(str, DECLARATION))
    declaration = template[template.index("<rdf:Description xmlns:pdfaExtension") : template.index("</rdf:RDF>")]
    metadata = pdf.objects[int(pdf.catalog["Metadata"].split()[0])]
    metadata.stream = [metadata.stream[0].replace(b"</rdf:RDF>", f"{declaration}</rdf:RDF>".encode())]
