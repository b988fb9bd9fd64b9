import html
import re

import pytest
from django.urls import reverse
from django.utils import timezone

from fees.models import Ballot, Report
from fees.services import voting
from fees.services.drafting import draft
from sap.documents.models import Document
from sap.files.models import Load
from sap.web.model_admin import admin_url
from tests.fee_council import YEAR, add_hungary, approved, at, proposed, set_rent

pytestmark = pytest.mark.usefixtures("council")


def text_of(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def test_the_council_does_not_see_a_draft(login, api):
    report, member = draft(YEAR, now=timezone.now()), login("council", "AT1")
    for url in (admin_url(report), reverse("admin:fee_file", args=[report.pk, "xlsx"])):
        assert member.get(url).status_code == 404
    assert api("council", "AT1").get("/api/v1/fee-reports/").json()["results"] == []


def test_every_figure_of_a_report_opens(login):
    report, member = proposed(timezone.now()), login("council", "DE1")
    links = {
        html.unescape(url) for url in re.findall(r'href="([^"]*/figure/[^"]*)"', member.get(admin_url(report)).text)
    }
    assert len(links) == 1 + 8 + 3 + 8 * 2 + 3  # the whole, TSOs, tasks, their shares, cost items
    pages = {url.partition("?")[2]: text_of(member.get(url)) for url in links}
    assert "Border key 2/3 ÷ 8 border sides SAP 63(2) 8.3333%" in pages["tso=DE1&task=auctions"]
    assert "rent 3 of 6 hours 600,000.00 300,000.00 25,000.00" in pages["tso=DE1&task=auctions"]
    assert member.get(reverse("admin:fee_figure", args=[report.pk]), {"tso": "nobody"}).status_code == 404


def test_what_if_moves_the_fees_and_stores_nothing(login):
    url, member = reverse("admin:fee_what_if", args=[proposed(timezone.now()).pk]), login("council", "AT1")
    stored, mix = (Load.objects.count(), Document.objects.count()), {"mix_0": "100", "mix_1": "40"}
    assert "AT1 183,750.00 0.00 0.00 0.00 183,750.00" in text_of(member.get(url, mix))
    assert "DE2 82,250.00 0.00 +101,500.00 0.00 183,750.00" in text_of(member.get(url, {"mix_0": 0, "mix_1": 0}))
    assert "New 0.00 0.00 0.00 +149,800.00" in text_of(member.get(url, mix | {"first": "at1", "second": "New"}))
    assert "Fill this in too" in text_of(member.get(url, mix | {"joiner": "New"}))
    everything = {"without_borders": ["AT-CZ", "BE-NL", "CZ-PL", "DE-FR"]}
    assert "has no TSO" in text_of(member.get(url, mix | everything))
    assert (Load.objects.count(), Document.objects.count()) == stored


def test_versions_are_compared_and_a_late_vote_is_refused_in_words(login):
    ballot = voting.open_vote(proposed(timezone.now()), now=timezone.now(), user=None)
    set_rent("660000")
    second, member = proposed(timezone.now()), login("council", "AT1")
    page = text_of(member.get(reverse("admin:fee_compare", args=[second.pk])))
    assert "Cost: rent 600,000.00 by hours 660,000.00 by hours" in page
    assert "is superseded" in text_of(member.post(admin_url(ballot, "vote"), {"choice": "for"}))


def test_finance_answers_a_prompt_with_an_update(login):
    year, finance = approved(at("2025-09-01")).year, login("finance")
    add_hungary("2026-07-01")
    assert "Borders or TSOs change on 1 July 2026" in text_of(finance.get("/admin/"))
    assert 'value="2026-07-01"' in finance.get(admin_url(year, "update")).text
    form = {"effective": "2026-07-01", "justification": "Hungary joins."}
    assert "Change from the report in force" in text_of(finance.post(admin_url(year, "update"), form, follow=True))


def test_a_tso_sees_its_own_fee_in_the_portal(login):
    approved(at("2025-09-01"))
    client = login("tso", "AT1")
    assert "2026 183,750.00 0.00 183,750.00" in text_of(client.get(reverse("portal:fees")))
    page = text_of(client.get(reverse("portal:fee", args=[YEAR])))
    assert "Fee of AT1 for settlement" in page
    assert "DE1" not in page


def test_the_council_works_through_the_api(api):
    finance, member = api("finance"), api("council", "AT1")
    report = f"/api/v1/fee-reports/{finance.post('/api/v1/fee-reports/', {'year': YEAR}).json()['id']}/"
    assert finance.post(f"{report}propose/").json()["state"] == "review"
    assert member.post(f"{report}notify/", {"figure": "No such", "text": "Why?"}).status_code == 400
    made = member.post(f"{report}notify/", {"tso": "AT1", "figure": "Yearly fee of AT1", "text": "Why?"}).json()
    answered = finance.post(f"/api/v1/fee-discrepancies/{made['id']}/answer/", {"upheld": False, "text": "So."})
    assert answered.json()["record"]["answer"]["by"] == "finance"
    ballot = f"/api/v1/fee-ballots/{finance.post(f'{report}open-vote/', {}).json()['id']}/"
    assert member.post(f"{ballot}vote/", {"choice": "against"}).status_code == 200
    assert finance.post(f"{ballot}close/").json()["record"]["outcome"]["passed"] is False
    assert (Report.objects.count(), Ballot.objects.get().choices) == (1, {"AT1": "against"})
