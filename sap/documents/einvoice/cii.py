"""EN 16931 in the UN/CEFACT Cross Industry Invoice syntax."""

import re
from decimal import Decimal
from typing import Any

from drafthorse.models.accounting import ApplicableTradeTax
from drafthorse.models.document import Document as CrossIndustryInvoice
from drafthorse.models.note import IncludedNote
from drafthorse.models.party import TaxRegistration
from drafthorse.models.payment import PaymentMeans, PaymentTerms
from drafthorse.models.tradelines import LineItem

from sap.core.market_time import month_end
from sap.core.money import euros
from sap.documents.einvoice.terms import NOT_SUBJECT, Company, EInvoice, Line, VatCategory

SEPA_TRANSFER, CLEARING_BETWEEN_PARTNERS = "58", "97"  # UNTDID 4461
ONE_UNIT = "C62"
COUNTRY_CODES = {"XK": "1A"}  # EN 16931 has its own code for Kosovo
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def to_xml(invoice: EInvoice) -> bytes:
    """A credit note states its amounts as positive, so all signs turn there."""
    sign = -1 if invoice.is_credit_note else 1
    root = CrossIndustryInvoice()
    root.context.guideline_parameter.id = "urn:cen.eu:en16931:2017"
    root.header.id = invoice.document.number or "DRAFT"
    root.header.type_code = invoice.type_code
    root.header.issue_date_time = invoice.document.issued
    corrections = [f"Corrects {', '.join(invoice.corrects)}."] if invoice.corrects else []
    for note in (*invoice.notes, *corrections):
        root.header.notes.add(IncludedNote(content=_text(note)))
    _describe(root.trade.agreement.seller, invoice.seller, invoice)
    _describe(root.trade.agreement.buyer, invoice.buyer, invoice)
    for position, line in enumerate(invoice.lines, 1):
        root.trade.items.add(_item(position, line, invoice.category_of(line), sign))
    _state_period(root.trade, invoice)
    _state_payment(root.trade.settlement, invoice)
    _state_totals(root.trade.settlement, invoice, sign)
    return bytes(root.serialize(schema=None))


def _text(text: str) -> str:
    return NOT_IN_XML.sub(" ", text)


def _describe(party: Any, company: Company, invoice: EInvoice) -> None:
    country = COUNTRY_CODES.get(company["country"], company["country"])
    party.id = _text(company["eic"] or company["code"] or company["vat_id"] or company["name"])
    party.name = _text(company["name"])
    party.address.country_id = country
    for name, detail in (("line_one", "street"), ("postcode", "postcode"), ("city_name", "city")):
        if company[detail]:
            setattr(party.address, name, _text(company[detail]))
    if company["email"]:
        party.electronic_address.uri_ID = ("EM", company["email"])
    if invoice.untaxed == NOT_SUBJECT:  # BR-O-02 forbids VAT numbers
        return
    if number := company["vat_id"]:
        prefixed = number if number.startswith((country, "EL", "XI")) else country + number
        party.tax_registrations.add(TaxRegistration(id=("VA", prefixed)))
    elif company is invoice.seller:  # BR-S-02 wants the seller's tax status (BT-32) where it has no number
        party.tax_registrations.add(TaxRegistration(id=("FC", "No VAT number on record")))


def _item(position: int, line: Line, category: VatCategory, sign: int) -> LineItem:
    item = LineItem()
    item.document.line_id = str(position)
    item.product.name = _text(line.name)
    if line.description:
        item.product.description = _text(line.description)
    item.agreement.net.amount = euros(abs(line.amount))  # BR-27: a price is never negative
    item.delivery.billed_quantity = (Decimal(-1 if sign * line.amount < 0 else 1), ONE_UNIT)
    _classify(item.settlement.trade_tax, category, line.vat_percent or Decimal(0))
    if line.month:
        item.settlement.period.start, item.settlement.period.end = line.month, month_end(line.month)
    item.settlement.monetary_summation.total_amount = euros(sign * line.amount)
    return item


def _classify(tax: Any, category: VatCategory, percent: Decimal) -> None:
    tax.type_code, tax.category_code = "VAT", category.code
    if category != NOT_SUBJECT:
        tax.rate_applicable_percent = f"{percent.normalize():f}"


def _state_period(trade: Any, invoice: EInvoice) -> None:
    months = [line.month for line in invoice.lines if line.month] or [invoice.document.period]
    trade.settlement.period.start, trade.settlement.period.end = min(months), month_end(max(months))
    trade.delivery.event.occurrence = month_end(max(months))  # a continuous supply is complete when its period ends
    if invoice.corrects:
        trade.settlement.invoice_referenced_document.issuer_assigned_id = invoice.corrects[0]


def _state_payment(settlement: Any, invoice: EInvoice) -> None:
    paid_on = invoice.document.part_of or invoice.document
    payee = invoice.buyer if invoice.is_credit_note else invoice.seller
    settlement.currency_code = "EUR"
    if paid_on.reference:
        settlement.payment_reference = paid_on.reference
    means = PaymentMeans(type_code=CLEARING_BETWEEN_PARTNERS)
    if invoice.by_transfer and payee["iban"] and invoice.total != invoice.settled:
        means.type_code, means.payee_account.iban = SEPA_TRANSFER, payee["iban"]
        if payee["bic"]:
            means.payee_institution.bic = payee["bic"]
    settlement.payment_means.add(means)
    terms = PaymentTerms(due=paid_on.due or paid_on.issued)
    if invoice.payment_terms:
        terms.description = _text(invoice.payment_terms)
    settlement.terms.add(terms)


def _state_totals(settlement: Any, invoice: EInvoice, sign: int) -> None:
    for group in invoice.vat_groups:
        tax = ApplicableTradeTax(calculated_amount=euros(sign * group.vat), basis_amount=euros(sign * group.basis))
        _classify(tax, group.category, group.percent)
        if group.category.wording:
            tax.exemption_reason = group.category.wording
        if group.category.exemption_code:
            tax.exemption_reason_code = group.category.exemption_code
        settlement.trade_tax.add(tax)
    totals = settlement.monetary_summation
    totals.line_total = totals.tax_basis_total = euros(sign * invoice.net)
    totals.charge_total = totals.allowance_total = euros(0)
    totals.tax_total = (euros(sign * invoice.vat), "EUR")
    totals.grand_total = euros(sign * invoice.total)
    totals.prepaid_total = euros(sign * invoice.settled)
    totals.due_amount = euros(sign * (invoice.total - invoice.settled))
