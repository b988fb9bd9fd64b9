"""Turning drafts into numbered, hash-chained documents with their ledger entries."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from stdnum.iso7064 import mod_97_10

from sap.core.digests import digest
from sap.core.money import Cents
from sap.database.bulk import batches, insert_rows
from sap.database.locking import writing
from sap.documents.kinds import KINDS, DocumentKind
from sap.documents.models import Document
from sap.ledger.models import Account, Head
from sap.ledger.services import Leg, NewEntry, post
from sap.registry.models import Participant, Party, Tso
from sap.registry.services import the_operator

log = logging.getLogger(__name__)

CHAIN = "documents"
SERIES = "series "

# Sent inside the issuing transaction, with `documents` and `notify`.
documents_issued = Signal()


@dataclass(frozen=True)
class Draft:
    key: str
    kind: str
    party: Party | None
    period: date
    issued: date
    content: dict[str, Any]  # JSON without floats
    total: Cents = 0  # positive when the party owes
    due: date | None = None  # with a due date, the total is posted to the party and is open until paid
    legs: Sequence[Leg] = ()  # the other side of that entry
    part_of: str = ""  # the key of an earlier draft in the same call


def payment_reference(number: str) -> str:
    """An ISO 11649 creditor reference."""
    body = number.replace("-", "")
    return f"RF{mod_97_10.calc_check_digits(body + 'RF')}{body}"


def document_hash(previous: str, document: Document) -> str:
    return digest([previous, *document.sealed()])


def unissued(draft: Draft, issuer: dict[str, str]) -> Document:
    """The document as it would be, without a number: a preview goes through the real renderer."""
    party = draft.party
    return Document(
        number="",
        key=draft.key,
        kind=draft.kind,
        participant_id=party.code if isinstance(party, Participant) else None,
        tso_id=party.code if isinstance(party, Tso) else None,
        period=draft.period,
        issued=draft.issued,
        due=draft.due,
        total=draft.total,
        content={"issuer": issuer, "party": party.frozen() if party else None, **draft.content},
    )


@writing()
def issue(drafts: Sequence[Draft], *, notify: bool) -> list[Document]:
    """One document for each draft, in order. A key that was issued before gives the earlier document."""
    if not drafts:
        return []
    by_key = {d.key: d for keys in batches(d.key for d in drafts) for d in Document.objects.filter(key__in=keys)}
    issuer, kinds = the_operator().frozen(), {kind.name: kind for kind in KINDS}
    heads: dict[str, Head] = {}
    documents, entries = [], []
    for draft in drafts:
        if draft.key in by_key:
            continue
        document = by_key[draft.key] = unissued(draft, issuer)
        document.part_of_id = by_key[draft.part_of].number if draft.part_of else None
        _seal(document, kinds[draft.kind], heads)
        documents.append(document)
        entries.append(_entry(document, draft, kinds[draft.kind]))
    names = [field.attname for field in Document._meta.concrete_fields]
    insert_rows(Document, names, ([getattr(document, name) for name in names] for document in documents))
    for document in documents:
        document._state.adding, document._state.db = False, Document.objects.db
    for head in heads.values():
        head.save()
    post(entries)
    documents_issued.send(Document, documents=documents, notify=notify)
    transaction.on_commit(lambda: log.info("documents issued", extra={"count": len(documents)}))
    return [by_key[draft.key] for draft in drafts]


def _seal(document: Document, kind: DocumentKind, heads: dict[str, Head]) -> None:
    series = f"{kind.prefix}-{document.issued.year}"
    for name in (SERIES + series, CHAIN):
        if name not in heads:
            heads[name], _ = Head.objects.get_or_create(name=name)
        heads[name].number += 1
    chain = heads[CHAIN]
    document.number = f"{series}-{heads[SERIES + series].number:06d}"
    document.reference = payment_reference(document.number)
    document.position = chain.number
    document.hash = chain.hash = document_hash(chain.hash, document)


def _entry(document: Document, draft: Draft, kind: DocumentKind) -> NewEntry:
    account = Account.RECEIVABLE if draft.total > 0 else Account.PAYABLE
    owed = [Leg(account, draft.total, document.ledger_key)] if draft.due else []
    memo = f"{kind.title} {document.party_code}".strip()
    return NewEntry(f"document {document.number}", draft.issued, memo, [*owed, *draft.legs], document.number)
