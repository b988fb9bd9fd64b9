"""Invoices for machines: EN 16931 XML, and Factur-X, which is a PDF/A-3 with that XML inside."""

from sap.documents.einvoice.cii import to_xml
from sap.documents.einvoice.factur_x import to_factur_x
from sap.documents.einvoice.terms import EInvoice, Line, VatGroup

__all__ = ["EInvoice", "Line", "VatGroup", "to_factur_x", "to_xml"]
