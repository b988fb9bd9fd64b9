"""Each user's main journey, in Chromium."""

from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from sap.web.hooks import PORTAL_MENU
from tests.markets import FIRST_INVOICE, Market
from tests.reading_pdfs import pages_of

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


def click(page, role, name):
    page.get_by_role(role, name=name).first.click()


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).first.click()
    return Path(download.value.path()).read_bytes()


def upload(page, files):
    click(page, "link", "Upload files")
    page.get_by_label("Files", exact=True).set_input_files(files)
    click(page, "button", "Check")


def run_and_approve(clerk, approver, invoice_day):
    click(clerk, "link", "Month end")
    clerk.get_by_role("link", name="Run the market").click()
    clerk.get_by_label("To the end of").fill(invoice_day)
    clerk.get_by_role("button", name="Run", exact=True).click()
    expect(clerk.get_by_text(f"Stopped on {invoice_day}")).to_be_visible()
    click(clerk, "link", "Continue")
    click(clerk, "link", "Review the draft")
    assert "DRAFT" in pages_of(downloaded(clerk, "Preview"))[0].upper()
    click(clerk, "button", "Submit for approval")
    expect(clerk.get_by_text("Waiting for a second person")).to_be_visible()
    expect(clerk.get_by_role("button", name="Approve and issue")).to_have_count(0)

    approver.goto("/")
    click(approver, "link", "waits for a second person's approval")
    approver.get_by_label("I have reviewed").check()
    click(approver, "button", "Approve and issue")
    click(approver, "link", "Continue")
    expect(approver.get_by_text("approved by approver")).to_be_visible()


def test_from_upload_to_approval_to_a_tsos_download(browse, mailoutbox):
    clerk, approver = browse("finance"), browse("approver")
    upload(clerk, {"name": "tsos.csv", "mimeType": "text/csv", "buffer": b"tso,name,country\nRTE,RTE,France\n"})
    expect(clerk.get_by_role("cell", name="is not a country code")).to_be_visible()
    upload(clerk, sorted(FIRST_INVOICE.iterdir()))
    click(clerk, "button", "Confirm and store")
    expect(clerk.get_by_text("These rows are stored")).to_be_visible()
    run_and_approve(clerk, approver, "2025-01-15")
    run_and_approve(clerk, approver, "2025-02-14")
    assert sum(mail.to == ["p01@example.org"] for mail in mailoutbox) == 2

    tso = browse("tso", "RTE")
    expect(tso.get_by_role("img", name="Income and payouts by border")).to_be_visible()
    click(tso, "link", "Statements")
    assert "4,418.01" in "".join(pages_of(downloaded(tso, "PDF")))
    click(tso, "link", "114,500.79")
    expect(tso.get_by_role("main")).to_contain_text("229,001.57")


@pytest.fixture
def billed(browse):
    market = Market()
    market.load_first_invoice()
    market.run("2025-02-14")


def press_link(page, text):
    """Reaches a link or menu section with the Tab key alone, and presses it."""
    for _ in range(80):
        page.keyboard.press("Tab")
        if text in page.evaluate("document.querySelector(':is(a, h2):focus')?.innerText ?? ''"):
            return page.keyboard.press("Enter")
    return pytest.fail(f"The keyboard never reached {text}")


def test_a_participant_opens_an_amount_with_the_keyboard(billed, browse):
    page = browse("participant", "P01")
    for text, address in (
        ("Invoices", "invoices/"),
        ("All lines", "lines/"),
        ("156,156.00", "line-2/"),
    ):
        press_link(page, text)
        page.wait_for_url(f"**/{address}")
    expect(page.get_by_role("main")).to_contain_text("HAR 48")
    expect(page.get_by_role("main")).to_contain_text("prices.csv")


def test_an_auditor_reaches_the_trial_balance_with_the_keyboard(billed, browse):
    page = browse("auditor")
    press_link(page, "Ledger")
    press_link(page, "Trial balance")
    page.wait_for_url("**/trial-balance/")
    expect(page.get_by_role("row", name="VAT charged")).to_contain_text("76,681.29")
    expect(page.get_by_role("link", name="Upload files")).to_have_count(0)


def test_pages_fit_a_narrow_screen(billed, browse):
    portal = [reverse(item.route) for item in PORTAL_MENU]
    office = [
        reverse(f"admin:{name}") for name in ("index", "month_end", "upload", "invoices", "registry_tso_changelist")
    ]
    for role, party, urls in (("tso", "RTE", portal), ("participant", "P01", portal), ("finance", None, office)):
        page = browse(role, party, width=375)
        for url in urls:
            page.goto(url)
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, url


def test_a_stranger_browses_the_api_documentation(browse):
    page = browse()
    page.goto("/")
    click(page, "link", "API")
    page.locator("[data-tag=invoices]").click()
    expect(page.get_by_text("/api/v1/invoices/").first).to_be_visible()
