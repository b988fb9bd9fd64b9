from sap.registry.models import Participant

PAGES = ("", "DE-FR/DE/", "constraints/", "certificate.json")
ROUTES = ("", "specification/", "results/", "constraints/", "certificate/")


def everything_about_the_auction(client):
    urls = [f"/public/auctions/M/{page}" for page in PAGES] + [f"/api/v1/public/auctions/M/{each}" for each in ROUTES]
    return "".join(client.get(url).text for url in urls)


def test_no_bid_shows_before_the_results(house, client):
    house.bid("P01", (77777, 7))
    shown = everything_about_the_auction(client)
    assert "Open for bids" in shown
    assert "777.77" not in shown


def test_results_hold_what_har_36_lists_and_name_only_the_winners(house, client):
    house.close_jointly()
    names = dict(Participant.objects.values_list("code", "name"))
    results = client.get("/api/v1/public/auctions/M/results/").json()
    own = results["directions"][0]
    assert [own["result"][key] for key in ("requested_mw", "allocated_mw", "price")] == [160, 80, "4.00"]
    assert (own["bidders"], own["winners"]) == (3, sorted([names["P01"], names["P02"]]))
    assert own["bids"] == [{"price": "5.00", "mw": 60}, {"price": "4.00", "mw": 50}, {"price": "3.33", "mw": 50}]
    assert results["income_by_zone"] == {"DE": "118880.00", "FR": "118880.00"}
    shown = everything_about_the_auction(client)
    assert 'aria-label="Bid curve"' in shown
    assert not any(text in shown for text in (*names, names["P03"]))


def test_shadow_prices_and_flows_are_published(house, client):
    house.close_jointly()
    rows = client.get("/api/v1/public/auctions/M/constraints/").json()["results"]
    figures = {row["name"]: (round(row["flow_mw"], 6), round(row["shadow_price_cents"], 6)) for row in rows}
    assert (figures["Rhine crossing"], figures["Idle line"], figures["French export"]) == ((40, 800), (8, 0), (0, 120))
    assert (
        "CNEC,Rhine crossing,40.0,40.0,40.0,8.0,,0.3,-0.2"
        in client.get("/public/auctions/M/constraints/?export=csv").text
    )


def test_a_curtailment_is_public_once_it_is_notified(house, client):
    house.market.load(
        curtailments="curtailment,from,to,start,end,remaining_mw,reason,stage,invoked_by,notified\n"
        "OUTAGE,DE,FR,2025-03-02,2025-03-03,10,security,before_nomination,RTE,2025-02-26T09:00"
    )
    for now, is_public in (("2025-02-26 08:59", False), ("2025-02-26 09:00", True)):
        house.set_clock(now)
        for url in ("/public/curtailments/", "/api/v1/public/curtailments/"):
            assert ("OUTAGE" in client.get(url).text) == is_public


def test_the_borders_are_listed_with_their_caps(house, client):
    assert "DE-FR,DE and FR,Core,FTR,Implicit,Yearly,Spread,0" in client.get("/public/borders/?export=csv").text
    assert client.get("/api/v1/public/borders/DE-FR/").json()["cap"] == "yearly"
