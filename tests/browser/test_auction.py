import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_participant_bids_loses_and_learns_why(browse, house):
    page = browse("participant", "P04")
    page.goto("/portal/auctions/")
    page.get_by_role("link", name="M", exact=True).click()
    page.get_by_role("link", name="Bid", exact=True).first.click()
    page.get_by_label("Price 1").fill("2.50")
    page.get_by_label("MW 1").fill("30")
    page.get_by_role("button", name="Submit bids").click()
    expect(page.get_by_role("heading", name="Acknowledgement of receipt")).to_be_visible()

    house.close_jointly()
    page = browse("participant", "P04")
    page.goto("/portal/auctions/M/")
    page.get_by_role("link", name="Why did my bid lose?").click()
    expect(page.get_by_text("1.50 below the marginal price of 4.00")).to_be_visible()
    expect(page.get_by_text("CNEC Rhine crossing")).to_be_visible()
    page.get_by_role("link", name="Bid curve").click()
    expect(page.get_by_role("img", name="Bid curve")).to_be_visible()
