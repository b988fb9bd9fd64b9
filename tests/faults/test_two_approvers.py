from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from sap.core.errors import Refusal
from settlement.cycle.models import BillingRun
from settlement.cycle.services import approval
from tests.markets import NOW


@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs DATABASE_URL")
@pytest.mark.django_db(transaction=True)
def test_of_two_approvers_at_the_same_instant_one_issues(market, django_user_model, settings):
    author, *approvers = (django_user_model.objects.create(username=name) for name in "abc")
    market.load_first_invoice()
    market.run("2025-01-15", approve=False)
    run, together = approval.submit(BillingRun.objects.get(month="2025-01-01").pk, author), Barrier(2)

    def approve(user):
        try:
            together.wait()
            return f"{len(approval.approve(run.pk, user, NOW))} issued"
        except Refusal as refusal:
            return str(refusal)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(approve, approvers)) == ["2025-01 is already issued.", "3 issued"]
    assert (len(market.table("invoices")), market.findings()) == (3, [])
