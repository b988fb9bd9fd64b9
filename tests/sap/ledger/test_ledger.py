from datetime import date

import pytest
from django.db import IntegrityError, connection, transaction

from sap.ledger.models import Account, Entry, Posting
from sap.ledger.services import Leg, NewEntry, balances, post

pytestmark = pytest.mark.django_db


def entry(key, debit=100, credit=100):
    return NewEntry(key, date(2025, 1, 1), "", [Leg(Account.BANK, debit), Leg(Account.SUSPENSE, -credit)])


def test_a_retry_posts_nothing_twice():
    post([entry("a")])
    post([entry("a"), entry("b")])
    assert balances(Account.BANK) == {"": 200}
    assert sorted(Entry.objects.values_list("number", flat=True)) == [1, 2]


def test_the_database_refuses_an_entry_that_does_not_balance():
    with pytest.raises(IntegrityError, match="does not balance"):
        post([entry("a"), entry("b", credit=99)])
    assert not Posting.objects.exists()


def test_the_database_refuses_a_posting_added_to_an_entry():
    post([entry("a")])
    with pytest.raises(IntegrityError, match="sealed"), transaction.atomic():
        Posting.objects.create(entry_id=1, account=Account.BANK, amount=1)


@pytest.mark.parametrize("table", ["ledger_posting", "ledger_entry", "documents_document", "invoicing_line"])
def test_the_database_refuses_to_change_or_delete_what_was_issued(market, table):
    market.load_first_invoice()
    market.run("2025-01-15")
    column = connection.introspection.get_primary_key_column(connection.cursor(), table)
    statements = [f"UPDATE {table} SET {column} = {column}", f"DELETE FROM {table}"]
    connection.check_constraints()
    statements.append(
        f"TRUNCATE {table} CASCADE"
        if connection.vendor == "postgresql"
        else f"REPLACE INTO {table} SELECT * FROM {table}"
    )
    for statement in statements:
        with pytest.raises(IntegrityError, match=r"append-only|sealed"), transaction.atomic():
            connection.cursor().execute(statement)
