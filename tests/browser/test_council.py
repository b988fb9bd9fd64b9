"""A report's whole way through the council, by clicking."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from fees.models import Ballot, Report
from fees.services import voting
from tests.fee_council import TSOS, load_council

pytestmark = pytest.mark.browser


def follow(page, *links):
    for name in links:
        page.locator("#main").get_by_role("link", name=name).first.click()


def submit(page, button, fields=None):
    for label, value in (fields or {}).items():
        field = page.get_by_label(label)
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(value)
        else:
            field.fill(value)
    page.get_by_role("button", name=button).click()


def open_report(page, version):
    page.goto("/admin/fees/report/")
    follow(page, f"Fee report 2026, version {version}")


def draft_and_propose(finance):
    finance.goto("/admin/fees/feeyear/")
    follow(finance, "2026", "Draft the report")
    submit(finance, "Draft the report")
    follow(finance, "Propose to the council")
    submit(finance, "Propose to the council")
    expect(finance.get_by_text("The council has until")).to_be_visible()


def test_discrepancy_revision_two_rounds_and_the_qualified_majority(browse):
    load_council()
    finance, austria, poland = browse("finance"), browse("council", "AT1"), browse("council", "PL1")
    draft_and_propose(finance)

    open_report(austria, 1)
    follow(austria, "Our fee", "settlement", "rent")
    submit(austria, "Notify the discrepancy", {"Figure": "Cost of rent", "What is wrong": "The lease says 540,000."})
    expect(austria.get_by_text("Waits for an answer")).to_be_visible()

    finance.goto("/admin/")
    follow(finance, "Answer AT1's discrepancy")
    submit(finance, "Answer", {"Assessment": "yes", "Answer": "You are right."})
    follow(finance, "Budget")
    finance.locator("a.sap-figure", has=finance.get_by_text("Costs", exact=True)).click()
    follow(finance, "rent", "Change")
    submit(finance, "Save", {"Amount": "540000"})
    draft_and_propose(finance)

    open_report(austria, 2)
    follow(austria, "Compare")
    expect(austria.get_by_role("row", name="Cost: rent")).to_contain_text("540,000.00")

    for result in (
        "First round (unanimity) on the report: failed",
        "Second round (unanimity) on the report: failed",
        "Qualified majority on the report: passed",
    ):
        open_report(finance, 2)
        follow(finance, "Open the vote")
        submit(finance, "Open the vote")
        expect(finance.get_by_text("The vote is open")).to_be_visible()
        for tso in TSOS.keys() - {"AT1", "PL1"}:
            voting.cast(Ballot.objects.last(), "for", tso=tso, now=timezone.now(), user=None)
        for member, choice in ((poland, "against"), (austria, "for")):
            open_report(member, 2)
            member.get_by_role("link", name="Vote", exact=True).click()
            submit(member, "Vote", {"Your vote": choice})
            expect(member.get_by_text("is recorded")).to_be_visible()
        expect(austria.get_by_text(result)).to_be_visible()

    expect(austria.get_by_text("approved and frozen")).to_be_visible()
    with austria.expect_download() as download:
        follow(austria, "PDF")
    assert download.value.suggested_filename == f"{Report.objects.get(version=2).approval.document_id}.pdf"
