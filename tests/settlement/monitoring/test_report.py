from datetime import date

import pytest
from django.urls import reverse

from sap.core.errors import Refusal
from sap.registry.models import Participant
from settlement.monitoring import services
from settlement.monitoring.statistics import figures_of
from tests.reading_pdfs import pages_of


def test_the_figures_are_those_of_the_results_and_statements(market):
    market.load_first_invoice()
    market.run("2025-02-28")
    figures = figures_of(2025)
    allocations = market.table("allocations")
    assert figures["allocated_mwh"] == sum(int(row["mwh"]) for row in allocations)
    assert figures["income"] == sum(int(row["amount"].replace(".", "")) for row in allocations)
    assert [(row["month"], row["income"], row["remuneration"]) for row in figures["months"]] == [
        ("2025-01", 22900157, 23783760)
    ]
    assert figures["reductions"] == [{"direction": "DE→FR", "periods": 1, "hours": 7}]
    assert figures["directions"][0]["served_percent"] == "495/7"  # 99 of 140 MW


def test_the_published_report_names_the_directions_that_got_nothing_and_no_participant(house, login, client):
    house.close_jointly()
    typed = {"year": 2025, "recommendations": "Lift the <export> limit."}
    login("approver").post(reverse("admin:publish_monitoring"), typed)
    report = services.published().get()
    text = " ".join(" ".join(pages_of(client.get(f"/public/reports/{report}.pdf").content)).split())
    starved = text.partition("4. Directions that got little")[2].partition("The least served")[0]
    assert "1 1 7,430 0 0% French export" in starved
    assert "Rhine crossing" not in starved
    assert "Lift the <export> limit." in text
    assert not any(name in text for name in Participant.objects.values_list("name", flat=True))
    assert services.publish(2025, date(2025, 2, 22), typed["recommendations"]) == report
    assert house.market.findings() == []


def test_a_year_without_auctions_has_no_report(house):
    with pytest.raises(Refusal, match="No auction for delivery in 2024"):
        services.preview(2024, date(2025, 2, 20))
