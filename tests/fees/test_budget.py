from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import call_command

from fees.models import Report
from fees.services.budget import copy_budget
from fees.services.drafting import draft
from fees.tables import fee_rows
from sap.core.errors import Refusal
from tests.fee_council import YEAR, add_hungary, at, load, set_rent

pytestmark = pytest.mark.usefixtures("council")
NOW = at("2025-09-01")


@pytest.mark.parametrize(
    ("table", "row", "column", "words"),
    [
        ("fee_costs", {"task": "auctions", "driver": "hours"}, "driver", "both a task and a driver"),
        ("fee_costs", {}, "task", "neither a task nor a driver"),
        ("fee_costs", {"driver": "desks"}, "driver", "'desks' has no units"),
        ("fee_costs", {"task": "autcions"}, "task", "use one of: auctions, daily auctions, settlement"),
        ("fee_tasks", {"task": "new", "sap_task": "yes"}, "border_key_percent", "no mix of keys"),
        ("fee_usage", {"task": "gone", "border": "DE-FR"}, "task", "not a task of 2026"),
    ],
)
def test_a_bad_row_is_refused_with_its_column(table, row, column, words):
    cost = {"item": "tea", "amount": "1"} if table == "fee_costs" else {}
    with pytest.raises(Refusal, match=words) as refusal:
        load(**{table: [{"year": YEAR, **cost, **row}]})
    assert [problem.column for problem in refusal.value.problems] == [column]


def test_a_driver_that_has_lost_its_units_stops_the_draft():
    tasks = ("auctions", "settlement", "daily auctions")
    load(fee_drivers=[{"year": YEAR, "driver": "hours", "task": task, "units": 0} for task in tasks])
    with pytest.raises(Refusal, match="'hours' of the cost 'rent' has no units"):
        draft(YEAR, now=NOW)


def test_a_task_with_no_tso_stops_the_draft():
    add_hungary("2026-07-01")
    load(fee_usage=[{"year": YEAR, "task": "auctions", "border": "AT-HU"}])
    with pytest.raises(Refusal, match="'auctions' has no TSO"):
        draft(YEAR, now=NOW)
    assert not Report.objects.exists()


def test_only_changed_inputs_make_a_new_version_and_the_old_one_keeps_its_figures():
    first = draft(YEAR, now=NOW)
    assert draft(YEAR, now=NOW) == first
    set_rent("660000")
    assert draft(YEAR, now=NOW).version == 2
    assert Report.objects.get(version=1).calculation.total == 1_470_000_00
    assert sum(Decimal(row[3]) for row in fee_rows()) == Decimal("1522500.00")


def test_last_year_is_copied_as_a_start():
    draft(YEAR, now=NOW)
    copy_budget(YEAR, YEAR + 1, uplift_percent=Decimal(2))
    report = draft(YEAR + 1, now=NOW)
    assert report.total == 1_499_400_00
    assert report.document.content["last_year"]["label"] == "2026, version 1 (not approved)"
    with pytest.raises(Refusal, match="has a budget already"):
        copy_budget(YEAR, YEAR + 1)


def test_the_command_records_a_year_decided_elsewhere():
    out = StringIO()
    with pytest.raises(Refusal, match="needs the council's minutes"):
        call_command("fees", YEAR, "--approved-on=2025-10-20")
    assert not Report.objects.exists()
    call_command("fees", YEAR, "--approved-on=2025-10-20", "--minutes=Meeting 7, item 3", stdout=out)
    assert "approved" in out.getvalue()
    assert "1,470,000.00" in out.getvalue()
    with pytest.raises(Refusal, match="no budget for"):
        call_command("fees", 10**30)
