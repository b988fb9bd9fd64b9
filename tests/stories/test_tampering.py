"""Somebody with access to the database lifts its guards. `sap verify` notices whatever they then do."""

from io import StringIO
from pathlib import Path

import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, transaction

from sap.audits import verify
from sap.core.errors import Refusal
from sap.database.guards import drop_guards
from sap.documents.models import Document, StoredFile, Workings
from sap.documents.storage import file_of
from sap.ledger.models import Entry, Posting
from settlement.income.models import StatementLine
from settlement.invoicing.models import Figure, Invoice, Line

FIRST, STATEMENT = "INV-2025-000001", "ST-2025-000003"


def erase(rows):
    rows._raw_delete(rows.db)


def rename_party():
    content = Document.objects.get(pk=FIRST).content
    Document.objects.filter(pk=FIRST).update(content=content | {"party": content["party"] | {"name": "Other"}})


def erase_newest_entry():
    number = Entry.objects.latest("number").number
    erase(Posting.objects.filter(entry=number))
    erase(Entry.objects.filter(number=number))


def stored_path():
    return Path(default_storage.path(StoredFile.objects.get().path))


TAMPERING = {
    "one posting": (lambda: Posting.objects.filter(entry=1, account="bank").update(amount=5), "entry balances"),
    "an account": (lambda: Posting.objects.filter(entry=1, account="bank").update(account="suspense"), "ledger's hash"),
    "a date": (lambda: Entry.objects.filter(number=2).update(date="2020-01-01"), "ledger's hash"),
    "the newest entry": (erase_newest_entry, "ledger's hash"),
    "a total": (lambda: Document.objects.filter(pk=FIRST).update(total=1), "booked at its total"),
    "a party": (rename_party, "documents' hash"),
    "a document": (lambda: erase(Document.objects.filter(pk="SB-2025-000002")), "no gap"),
    "the newest document": (lambda: erase(Document.objects.filter(pk=STATEMENT)), "documents' hash"),
    "a changed file": (lambda: stored_path().write_bytes(b"other"), "Stored files"),
    "a lost file": (lambda: stored_path().unlink(), "Stored files"),
    "workings": (lambda: Workings.objects.update(compressed=b"x"), "workings"),
    "a line": (lambda: Line.objects.filter(kind="ftr").update(amount=-1), "TSOs receive exactly"),
    "an invoice's VAT": (lambda: Invoice.objects.update(charges_vat=1), "Invoice lines"),
    "a TSO's net": (lambda: StatementLine.objects.filter(tso="RTE").update(net=0), "TSOs receive exactly"),
    "a line's TSO": (lambda: StatementLine.objects.filter(tso="RTE").update(tso="AMPRION"), "Statement lines"),
    "what counts as billed": (lambda: Figure.objects.filter(kind="ftr").update(billed=0), "counts as billed"),
}


@pytest.mark.parametrize("what", TAMPERING)
def test_verify_fails(market, what):
    market.load_first_invoice()
    market.run("2025-02-14")
    file_of(Document.objects.get(pk=STATEMENT), "csv")
    assert market.findings() == []
    tamper, claim = TAMPERING[what]
    connection.check_constraints()
    with transaction.atomic():
        drop_guards()
        tamper()
        assert any(claim in failed for failed, findings in verify().items() if findings)
        with pytest.raises(Refusal, match="The books do not hold"):
            call_command("verify", stdout=StringIO())
        transaction.set_rollback(True)
