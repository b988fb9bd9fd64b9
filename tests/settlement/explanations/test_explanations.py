from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from clearing.auctions.services.announcing import cancel
from sap.core.errors import Refusal
from sap.core.money import euros
from sap.documents.models import Document
from sap.registry.models import Participant
from settlement.explanations.deriving.derivation import AMOUNT
from settlement.explanations.deriving.origins import joined
from settlement.explanations.services import amounts_of, explanation_workbook, find_amount
from settlement.standing.services import terminate
from tests.eventful_market import issued_to, load_eventful_january
from tests.markets import FIRST_INVOICE
from tests.web_fixtures import user_for


def explain(*arguments):
    out = StringIO()
    call_command("explain", *arguments, stdout=out)
    return out.getvalue()


def key_of(document, kind, month="2025-01"):
    [line] = [line for line in document.content["lines"] if (line["kind"], line["delivery_month"]) == (kind, month)]
    return f"line-{line['position']}"


def explain_kind(document, kind, month="2025-01"):
    return explain(document.number, key_of(document, kind, month))


def assert_all_add_up(documents):
    """Each amount's first table adds up to it, and each link leads to an amount."""
    for document in documents:
        for opened in amounts_of(document):
            explanation = opened.explain()
            table = explanation.tables[0]
            assert table.totals()[table.columns.index(AMOUNT)] == euros(opened.cents), (document, opened.key)
            for link in filter(None, (step.link for step in explanation.steps)):
                assert find_amount(Document.objects.get(pk=link.number) if link.number else document, link.key)


@pytest.fixture
def february(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    return market


def test_the_first_invoice_shows_its_formulas_and_the_file_and_row_of_each_input(february):
    text = explain(issued_to("P01", "2025-02").number)
    assert "65 MW × 8,753 h + 32 MW × 7 h = 569,169 MWh" in text
    assert "1,804,265.73 ÷ 12, rounded down = 150,355.47 EUR  (HAR 63(4))" in text
    assert "max(0, 90.01 in FR − 80.00 in DE) = 10.01 EUR/MWh" in text
    assert "65 MW × 240 h × 10.01" in text
    assert "prices.csv, rows 3–4" in text
    assert "VAT rate: 17%  <- participants.csv, row 2" in text
    assert "round(78,646.10 ÷ (1 − 20%)) − 78,646.10 = 19,661.53" in explain(issued_to("P04", "2025-01").number)
    with pytest.raises(Refusal, match="no document INV-1"):
        explain("inv-1")
    with pytest.raises(Refusal, match="no amount line-99"):
        explain(issued_to("P01", "2025-02").number, "line-99")


def test_an_eventful_month_adds_up_and_names_no_other_participant(market):
    load_eventful_january(market)
    market.run("2025-02-14")
    documents = [issued_to("P01", "2025-02"), issued_to("P03", "2025-02"), issued_to("RTE", "2025-02", "statement")]
    assert_all_add_up([*documents, documents[0].parts.get()])
    for document in documents:
        text = explain(document.number)
        assert not [code for code in {"P01", "P02", "P03", "P04"} - {document.party_code} if code in text]
    invoice = documents[0]
    kinds = {line["kind"] for line in invoice.content["lines"]}
    assert kinds == {"rights", "return", "uiosi", "security", "force_majeure", "emergency"}
    free = explain_kind(invoice, "uiosi")
    assert "the result of the daily auction, as there was no day-ahead spread = 2.50" in free
    assert "as there was no day-ahead spread and no daily auction price = 3.17" in free
    assert "2025-01-21T10:15+01:00" in free
    assert "5 MW × 744 h × 1.11" in explain_kind(invoice, "return")
    assert "keep 30 MW × 10 remaining ÷ 30 held by all = 10 MW" in explain_kind(invoice, "emergency")


def test_a_capped_line_shows_the_claim_each_term_of_the_cap_and_the_share(market):
    load_eventful_january(market)
    market.run("2025-02-14")
    [cap] = market.table("caps")
    assert 0 < Decimal(cap["cap"]) < Decimal(cap["uncapped"])
    text = explain_kind(issued_to("P01", "2025-02"), "security")
    assert "keep 60 MW × 50 remaining ÷ 104 held by all = 28 MW" in text
    assert f"{Decimal(cap['cap']):,} × 12,800.00 ÷ {Decimal(cap['uncapped']):,}" in text
    assert text.count("Cap: ") == 7
    assert "short_term_income.csv, row 2" in text


def test_the_true_up_sets_the_year_against_its_months(market):
    load_eventful_january(market, day_ahead_income=0)
    months = "".join(f"\nDE-FR,2025-{m:02}-01,{2025 + m // 12}-{m % 12 + 1:02}-01,0,0" for m in range(2, 13))
    market.load(
        prices="zone,start,end,price\nDE,2025-02-01,2026-01-01,80\nFR,2025-02-01,2026-01-01,80",
        short_term_income="border,start,end,day_ahead,intraday" + months,
    )
    market.run("2026-01-16")
    invoice = issued_to("P01", "2026-01")
    text = explain_kind(invoice, "cap_true_up", "2025-12")
    assert "12,800.00 + 0.00 paid on account" in text
    assert "The cap by month" in text
    assert_all_add_up([invoice, issued_to("RTE", "2026-01", "statement")])


def test_a_correction_shows_the_total_less_what_was_billed_and_leaves_the_original_alone(february):
    original = issued_to("P01", "2025-02")
    before = explain_kind(original, "ftr")
    february.load(
        prices="""
            zone,start,end,price
            DE,2025-02-01,2025-03-01,80
            FR,2025-02-01,2025-03-01,80
            FR,2025-01-05T10:00,2025-01-05T11:00,100.01
        """
    )
    february.run("2025-03-14")
    assert explain_kind(original, "ftr") == before
    march = issued_to("P01", "2025-03")
    assert "This correction: −156,806.00 + 156,156.00 = −650.00 EUR" in explain_kind(march, "ftr")
    changes = find_amount(march, key_of(march, "ftr")).explain().tables[-1]
    assert [(row[0], row[6]) for row in changes.rows] == [("2025-01-05T10:00+01:00", 650)]
    assert_all_add_up([march, issued_to("RTE", "2025-03", "statement")])


def test_interest_shows_its_days_and_rate(market):
    market.load_first_invoice()
    market.load(interest_rates="valid_from,percent\n2025-01-01,3.15", participants=paying_by_transfer())
    market.run("2025-01-15")
    market.load(payments="payment,participant,date,amount\nX,P01,2025-01-27,351831.80")
    market.run("2025-02-14")
    invoice = issued_to("P01", "2025-02")
    assert "351,831.80 × 11.5% × 5 ÷ 365 days" in explain_kind(invoice, "interest")
    assert_all_add_up([invoice])


def paying_by_transfer():
    return (FIRST_INVOICE / "participants.csv").read_text().replace("17,0,account", "17,0,transfer")


def test_workings_that_do_not_lead_to_the_amount_are_refused(february):
    invoice = issued_to("P01", "2025-02")
    for line in invoice.content["lines"]:
        line["total"] += 1
        with pytest.raises(Refusal, match="sap verify"):
            find_amount(invoice, f"line-{line['position']}").explain()


def test_the_spreadsheet_the_page_and_the_api_show_the_same_amount(february, login, api):
    invoice = issued_to("P01", "2025-02")
    key = key_of(invoice, "ftr")
    sheet = load_workbook(BytesIO(explanation_workbook(invoice, find_amount(invoice, key))[0])).worksheets[0]
    header, *rows, _, total = sheet.iter_rows(min_row=4, values_only=True)
    column = header.index(AMOUNT.title)
    assert len(rows) == 744
    assert sum(Decimal(str(row[column])) for row in rows) == Decimal("-156156.00")
    assert total[column] == "=SUM(F5:F748)"
    page = login("participant", "P01").get(reverse("portal:explain_amount", args=[invoice.number, key]))
    assert "−156,156.00 EUR" in page.text
    assert "Day-ahead prices, DE→FR" in page.text
    answer = api("participant", "P01").get(reverse("api:explain_amount", args=[invoice.number, key])).json()
    assert answer["amount"] == "-156156.00"
    assert sum(Decimal(row[column]) for row in answer["tables"][0]["rows"]) == Decimal(answer["amount"])


def test_origins_are_joined_into_ranges():
    origins = ["a.csv, row 3", "a.csv, row 2", "", "a form", "a.csv, row 9", "b.csv, row 1"]
    assert joined(origins) == "a.csv, rows 2–3, 9; a form; b.csv, row 1"


def test_a_cancelled_auction_explains_why_everything_comes_back(february):
    cancel("DE-FR-Y-2025", "An error.", user_for("finance"), datetime(2025, 2, 17, tzinfo=UTC))
    february.run("2025-03-14")
    march = issued_to("P01", "2025-03")
    assert "nothing is due for it = 0.00 EUR  (HAR 52)" in explain_kind(march, "rights")
    assert_all_add_up([march, issued_to("RTE", "2025-03", "statement")])


def test_an_instalment_that_lapses_shows_the_hours_before_termination(february):
    now, end = datetime(2025, 2, 17, tzinfo=UTC), datetime(2025, 3, 10, 23, tzinfo=UTC)
    terminate(Participant.objects.get(pk="P01"), "72(3)", "A breach.", user_for("finance"), now, end)
    february.load(prices="zone,start,end,price\nDE,2025-02-01,2025-03-01,80\nFR,2025-02-01,2025-03-01,80")
    february.run("2025-03-14")
    text = explain_kind(issued_to("P01", "2025-03"), "rights", "2025-03")
    assert "150,355.47 × 240 h before 2025-03-11T00:00+01:00 ÷ 743 h, rounded = 48,567.04 EUR" in text
