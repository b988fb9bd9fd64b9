"""The journal, for the general ledger."""

from collections.abc import Iterator
from typing import Any

from sap.core.money import plain
from sap.files.declarations import EXPORTS, Export
from sap.ledger.models import Posting


def journal() -> Iterator[tuple[Any, ...]]:
    postings = Posting.objects.order_by("entry_id", "pk").values_list(
        "entry_id", "entry__date", "entry__document", "account", "amount", "party", "entry__memo"
    )
    for entry, day, document, account, amount, party, memo in postings.iterator():
        yield entry, day, document, account, plain(max(amount, 0)), plain(max(-amount, 0)), party, memo


EXPORTS.add(
    Export(
        "journal",
        "Every ledger posting.",
        ["entry", "date", "document", "account", "debit", "credit", "party", "memo"],
        journal,
    )
)
