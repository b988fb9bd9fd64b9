"""Documents are complete, unchanged and booked."""

import zlib
from collections import defaultdict
from collections.abc import Iterator

from django.core.files.storage import default_storage
from django.db.models import Sum

from sap.audits import AUDITS, Audit
from sap.core.digests import sha256
from sap.core.money import grouped
from sap.documents.issuing import CHAIN, SERIES, document_hash
from sap.documents.models import Document, StoredFile, Workings
from sap.ledger.models import Account, Head, Posting


def gaps() -> Iterator[str]:
    found = defaultdict(list)
    for number in Document.objects.order_by("position").values_list("number", flat=True):
        found[number.rpartition("-")[0]].append(number)
    lengths = {head.name.removeprefix(SERIES): head.number for head in Head.objects.filter(name__startswith=SERIES)}
    for series in sorted(found.keys() | lengths.keys()):
        expected = {f"{series}-{count:06d}" for count in range(1, lengths.get(series, 0) + 1)}
        yield from (f"{number} is missing." for number in sorted(expected - set(found[series])))
        yield from (f"{number} was never issued." for number in sorted(set(found[series]) - expected))


def broken_chain() -> Iterator[str]:
    previous, count = "", 0
    for document in Document.objects.order_by("position").iterator(200):
        if document_hash(previous, document) != document.hash:
            yield f"{document} is not as it was issued, or the document before it is missing."
        previous, count = document.hash, count + 1
    head = Head.objects.filter(name=CHAIN).first() or Head()
    if (head.number, head.hash) != (count, previous):
        yield f"The chain of {count} documents does not end as the {head.number} that were issued did."


def changed_files() -> Iterator[str]:
    for stored in StoredFile.objects.iterator():
        try:
            with default_storage.open(stored.path) as file:
                if sha256(file.read()) != stored.sha256:
                    yield f"{stored.path} has been changed."
        except FileNotFoundError:
            yield f"{stored.path} is missing."


def changed_workings() -> Iterator[str]:
    for digest, compressed in Workings.objects.values_list("digest", "compressed").iterator(20):
        try:
            intact = sha256(zlib.decompress(compressed)) == digest
        except zlib.error:
            intact = False
        if not intact:
            yield f"The workings {digest} have been changed."


def unbooked() -> Iterator[str]:
    owed = Posting.objects.filter(account__in=[Account.RECEIVABLE, Account.PAYABLE], entry__key__startswith="document ")
    booked = dict(owed.values_list("entry__document").annotate(total=Sum("amount")))
    for number, total in Document.objects.exclude(due=None).values_list("number", "total"):
        if (amount := booked.pop(number, 0)) != total:
            yield f"{number} is for {grouped(total)}, but {grouped(amount)} is booked."
    yield from (f"The ledger books {number}, which does not exist." for number in booked)


AUDITS.add(Audit("Document numbers have no gap", gaps))
AUDITS.add(Audit("The documents' hash chain is whole", broken_chain))
AUDITS.add(Audit("Stored files are as they were rendered", changed_files))
AUDITS.add(Audit("The workings behind the amounts are unchanged", changed_workings))
AUDITS.add(Audit("Every document is booked at its total", unbooked))
