from datetime import date
from io import BytesIO

import pytest
from django.db.models import Sum
from pypdf import PdfReader

from fees.explainers import amounts
from fees.models import FeeLine
from fees.services import review
from fees.services.drafting import draft, reconcile
from fees.services.invoicing import invoice_fees, invoiced, settle_pools
from fees.services.pools import share_costs
from fees.services.record import record_earlier_approval
from fees.steps import invoice_tsos
from fees.tables import invoice_rows, share_rows
from sap.audits import verify
from sap.core.errors import Refusal
from sap.core.working_days import WorkingDays
from sap.days import MarketDay
from sap.documents.models import Document
from sap.documents.storage import render
from sap.documents.wording import amount
from sap.ledger.models import Account
from sap.ledger.services import balances
from sap.registry.models import BorderShare, Tso
from tests.einvoice_rules import broken_rules
from tests.fee_council import YEAR, add_hungary, approved, at, hold_vote, load, load_pool, proposed, set_rent
from tests.reading_pdfs import pages_of

pytestmark = pytest.mark.usefixtures("council")
SEPTEMBER = at("2025-09-01")


def invoice_months(months, year=YEAR):
    days = [WorkingDays().invoice_day(date(year, month, 1)) for month in months]
    return [document for day in days for document in invoice_fees(day, notify=False)]


def test_an_instalment_with_vat_is_issued_once_on_the_invoice_day():
    """AT1 has 1 of 8 sides and is 1 of 8 TSOs: 183,750.00 a year."""
    approved(SEPTEMBER)
    for day in (14, 15, 15, 16):
        invoice_tsos(MarketDay(date(2026, 1, day), SEPTEMBER, WorkingDays(), approve=True, is_last=False))
    rows = list(invoice_rows())
    assert len(rows) == 8
    dates = date(2026, 1, 15), date(2026, 1, 22)
    assert rows[0][:-1] == ("2026-01", "AT1", 2026, None, *dates, "15312.50", "2603.13", "17915.63")
    assert balances(Account.RECEIVABLE)["tso:AT1"] == 17_915_63


def test_nothing_is_invoiced_before_approval_or_for_a_year_invoiced_elsewhere():
    report = proposed(SEPTEMBER)
    assert invoice_months([1]) == []
    hold_vote(report, at("2026-03-02"))
    assert invoice_months([2]) == []
    assert invoice_months([3])[0].content["net"] == 18_375_00
    load(fee_years=[{"year": YEAR, "margin_percent": 5, "invoiced_elsewhere": "yes"}])
    assert invoice_months([4]) == []


def test_invoices_add_up_through_an_update_and_a_reconciliation():
    approved(SEPTEMBER)
    invoice_months(range(1, 5))
    add_hungary("2026-07-01")
    set_rent("612345.67")
    update = approved(at("2026-05-04"), effective=date(2026, 7, 1), justification="Hungary joins.")
    assert {invoice.tso_id for invoice in invoice_months([5, 6])} == update.fees.keys() - {"HU1"}
    invoice_months(range(7, 13))
    assert invoiced(FeeLine.objects.all()) == update.fees
    assert invoice_months([1], 2027) == []

    spent = {"auction staff": "650000", "finance staff": "200000"}
    load(fee_actuals=[{"year": YEAR, "item": item, "realised": value} for item, value in spent.items()])
    with pytest.raises(Refusal, match="'rent' has no realised cost"):
        reconcile(YEAR, now=at("2027-03-01"))
    load(fee_actuals=[{"year": YEAR, "item": "rent", "realised": "600000"}])
    final = reconcile(YEAR, now=at("2027-03-01"))
    review.propose(final, now=at("2027-03-01"), user=None)
    hold_vote(final, at("2027-03-02"))
    Tso.objects.update(vat_percent=20)
    credit = invoice_months([3], 2027)[0]
    assert credit.total < 0
    assert credit.content["vat_percent"] == "17"
    assert invoiced(FeeLine.objects.all()) == final.fees
    assert -sum(balances(Account.FEE_INCOME).values()) == 1_417_500_00
    assert not any(verify().values())
    assert broken_rules(render(credit, "xml")) == []
    assert "Credit note" in pages_of(render(credit, "pdf"))[0]


def test_an_invoice_is_a_valid_e_invoice_and_explains_itself():
    approved(SEPTEMBER)
    invoice = invoice_months([1])[3]
    assert broken_rules(render(invoice, "xml")) == []
    pdf = render(invoice, "pdf")
    assert list(PdfReader(BytesIO(pdf)).attachments) == ["factur-x.xml"]
    assert f"EUR {amount(invoice.total)}" in pages_of(pdf)[0]
    for found in amounts(invoice):
        assert found.explain().steps[-1].result == f"{amount(found.cents)} EUR"


def test_a_tso_that_joins_a_pool_pays_the_others_back():
    now, day = at("2026-02-02"), date(2026, 2, 13)
    load_pool(("DE1", 300), ("FR1", 100))
    share_costs(now=now)
    assert [d.content["net"] for d in settle_pools(day, notify=False)] == [525_000_00, 275_000_00]
    assert share_costs(now=now) == settle_pools(day, notify=False) == []

    load_pool(("DE2", 100))
    (sharing,) = share_costs(now=now)
    settled = settle_pools(day, notify=False)
    assert [d.content["net"] for d in settled] == [-120_833_33, 179_166_67, -58_333_34]
    assert [row[2] for row in share_rows()] == ["404166.67", "179166.67", "216666.66"]
    assert FeeLine.objects.aggregate(total=Sum("amount"))["total"] == 800_000_00
    assert amounts(settled[0])[0].explain().steps[-2].result == "404,166.67 EUR"
    assert "DE1 525,000.00 404,166.67 −120,833.33" in pages_of(render(sharing.document, "pdf"))[0]
    assert not any(verify().values())


def test_verify_finds_an_invoice_line_that_was_never_booked():
    approved(SEPTEMBER)
    invoice_months([1])
    invoice = Document.objects.filter(tso="AT1").get()
    FeeLine.objects.create(document=invoice, tso_id="AT1", year_id=YEAR, name="extra", amount=1)
    assert len(verify()["Fee invoices agree with their lines and with the ledger"]) == 2


def test_a_withdrawn_tso_is_not_passed_over_in_silence():
    add_hungary("2020-01-01")
    report = draft(YEAR, now=SEPTEMBER)
    record_earlier_approval(report, at=SEPTEMBER, today=date(2026, 1, 1), minutes="Meeting 7")
    BorderShare.objects.filter(border="AT-HU").delete()
    Tso.objects.filter(code="HU1").delete()
    with pytest.raises(Refusal, match="charges HU1, which has been withdrawn"):
        invoice_months([1])
