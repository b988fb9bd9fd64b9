"""A TSO's fee invoice goes the way of all others: the daily run, the bank statement, the portal and the payouts."""

from datetime import date

from django.urls import reverse

from fees.services.invoicing import settle_pools
from fees.services.pools import share_costs
from sap.documents.models import Document
from sap.files.loader import load_files
from sap.files.sheets import Blob
from settlement.bank.services.payouts import owed_by_operator
from settlement.invoicing.reports import vat_summary
from settlement.payments.models import OpenItem
from tests.fee_council import OPERATOR, approved, at, load_council, load_pool

STATEMENT = """<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>
<Id>1</Id><Acct><Id><IBAN>{iban}</IBAN></Id></Acct>
<Bal><Tp><CdOrPrtry><Cd>OPBD</Cd></CdOrPrtry></Tp><Amt Ccy="EUR">0.00</Amt><CdtDbtInd>CRDT</CdtDbtInd>{day}</Bal>
<Bal><Tp><CdOrPrtry><Cd>CLBD</Cd></CdOrPrtry></Tp>{amount}{day}</Bal>
<Ntry>{amount}<Sts>BOOK</Sts><BookgDt><Dt>2026-01-20</Dt></BookgDt>
<NtryDtls><TxDtls><RmtInf><Ustrd>{reference}</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>
</Stmt></BkToCstmrStmt></Document>"""


def test_a_year_of_fees_is_invoiced_paid_and_shown(market, login):
    load_council()
    approved(at("2025-09-01"))
    market.run("2026-01-20")
    invoice = Document.objects.get(tso="AT1")
    assert invoice.number in login("tso", "AT1").get(reverse("portal:documents")).text

    amount, day = '<Amt Ccy="EUR">17915.63</Amt><CdtDbtInd>CRDT</CdtDbtInd>', "<Dt><Dt>2026-01-20</Dt></Dt>"
    statement = STATEMENT.format(iban=OPERATOR["iban"], amount=amount, day=day, reference=invoice.reference)
    assert load_files([Blob("statement.xml", statement.encode())]).problems == []
    market.run("2026-12-31", now=at("2027-01-04"))

    assert OpenItem.objects.get(document=invoice).open == 0
    assert market.cells("fee_invoices", "net", tso="AT1") == ["15312.50"] * 12
    assert market.table("invoices") == market.findings() == []
    (taxed,) = (row for row in vat_summary(date(2026, 1, 1), date(2026, 1, 31)) if row["country"] == "AT")
    assert (taxed["vat_percent"], taxed["charged_base"], taxed["vat_due"]) == ("17", 15_312_50, 2_603_13)


def test_what_a_pool_pays_back_waits_for_the_next_payment_run(db):
    load_council()
    for members in ([("FR1", 100)], [("BE1", 100)]):
        load_pool(*members)
        share_costs(now=at("2026-02-02"))
        settle_pools(date(2026, 2, 2), notify=False)
    (owed,) = owed_by_operator(date(2026, 2, 2))
    assert (owed.payout.tso_id, owed.payout.amount) == ("FR1", 468_000_00)
