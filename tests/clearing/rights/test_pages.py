"""The portal, the admin and the API, as their users go through them."""

import re
from html import unescape

from django.urls import reverse

from clearing.rights.models import CurtailmentRequest, Nomination, Notice, Return, TransferRequest
from sap.web.model_admin import admin_url
from tests.holders import CURTAILMENTS, cut, held, letters_to

WAY = {"from_zone": "DE", "to_zone": "FR"}
HOURS = {"start": "2025-01-10T08:00", "end": "2025-01-10T18:00"}
CURTAILMENT = {**HOURS, "remaining_mw": 50, "reason": "security", "stage": "before_nomination", "event": "An outage"}
NOTICE = {
    "side": "sell",
    "first_day": "2025-02-01",
    "last_day": "2025-02-28",
    "mw": 5,
    "price": "2.75",
    "contact": "Desk",
}


def text(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def send(client, route, *args, **data):
    return text(client.post(reverse(route, args=args), data, follow=True))


def test_a_return_in_the_portal(year, login):
    holder, rights = login("participant", "P01"), "DE→FR of Y, to M"
    assert "holds only 60 MW" in send(holder, "portal:new_return", rights=rights, mw=61)
    assert "Your return is accepted" in send(holder, "portal:new_return", rights=rights, mw=60)
    assert "Your return is accepted" in send(holder, "portal:new_return", rights=rights, mw=12)
    assert re.search(r"1 Feb 2025.* 48 32,256 2\.00", text(holder.get(reverse("portal:holdings"))))
    assert "cancelled" in send(holder, "portal:new_return", rights=rights, mw=0)
    assert not Return.objects.exists()
    assert "No auction takes returns" in text(login("participant", "P04").get(reverse("portal:new_return")))


def test_a_transfer_in_the_portal(year, login):
    seller, buyer = login("participant", "P01"), login("participant", "P03")
    assert "must confirm it by" in send(
        seller, "portal:new_transfer", rights="DE→FR of Y", **HOURS, mw=9, transferee="P03"
    )
    request = TransferRequest.objects.get()
    assert f"Confirm transfer {request}" in text(buyer.get("/portal/"))
    assert "Only the transferee" in send(seller, "portal:confirm_transfer", request.pk)
    assert "is accepted" in send(buyer, "portal:confirm_transfer", request.pk)
    assert "08:00+01:00 9 " in text(buyer.get(reverse("portal:rights_document"), {"day": "2025-01-10"}))
    assert "is stored" in send(buyer, "portal:nominate", direction="DE→FR", **HOURS, mw=9)


def test_an_overdue_transfer_shows_as_lapsed_without_any_scheduler(year, login, set_clock):
    seller = login("participant", "P01")
    send(seller, "portal:new_transfer", rights="DE→FR of Y", **HOURS, mw=9, transferee="P03")
    set_clock("2025-01-06T13:01")
    assert "Lapsed" in text(login("participant", "P01").get(reverse("portal:transfers")))


def test_returns_transfers_and_nominations_in_the_api(year, api):
    seller, buyer = api("participant", "P01"), api("participant", "P03")
    returned = {**WAY, "auction": "Y", "to_auction": "M"}
    assert [seller.post("/api/v1/returns/", {**returned, "mw": mw}).status_code for mw in (5, 61, 0, 0)] == [
        201,
        400,
        204,
        400,
    ]
    transfer = {**WAY, "auction": "Y", "transferee": "P03", "periods": [{**HOURS, "mw": 9}]}
    assert (
        "No border joins" in seller.post("/api/v1/transfer-requests/", {**transfer, "to_zone": "PL"}).json()["detail"]
    )
    sent = seller.post("/api/v1/transfer-requests/", transfer).json()
    assert (sent["status"], sent["confirm_by"]) == ("pending", "2025-01-06T13:00:00+01:00")
    assert buyer.post(f"/api/v1/transfer-requests/{sent['id']}/confirm/").json()["status"] == "accepted"
    assert held("2025-01-10T08:00")["P03"] == 9
    [holding] = buyer.get("/api/v1/holdings/").json()["results"]
    assert (holding["participant"], holding["mw"], holding["price"]) == ("P03", 9, "2.00")
    assert sum(buyer.get("/api/v1/rights-documents/current/?day=2025-01-10").json()[0]["mw"]) == 90
    for mw, status in ((10, 400), (9, 204)):
        assert buyer.post("/api/v1/nominations/", {**WAY, "periods": [{**HOURS, "mw": mw}]}).status_code == status
    assert Nomination.objects.get().mw == 9


def test_a_curtailment_from_the_tsos_request_to_the_holders_page(year, login):
    tso, finance = login("tso", "RTE"), login("finance")
    impossible = {**CURTAILMENT, "reason": "emergency"}
    assert "only after firmness" in send(tso, "portal:new_curtailment_request", direction="DE→FR", **impossible)
    assert "Details due by" in send(tso, "portal:new_curtailment_request", direction="DE→FR", **CURTAILMENT)
    request = CurtailmentRequest.objects.get()
    assert "RTE asks to curtail DE→FR to 50 MW" in text(finance.get("/admin/"))
    assert re.search(r"P01 .* 60 30 30 300 600\.00 P02", text(finance.get(admin_url(request))))
    assert "holders are notified" in text(finance.post(admin_url(request, "apply"), follow=True))
    url = reverse("portal:curtailment", args=[request.code])
    for client, row in ((login("participant", "P02"), " 40 20 20 200 400.00"), (tso, " 100 50 50 500 1,000.00")):
        page = text(client.get(url))
        assert row in page
        assert "P01" not in page
    assert login("participant", "P03").get(url).status_code == 404


def test_curtailment_requests_in_the_api(year, api):
    tso, finance = api("tso", "RTE"), api("finance")
    first, second, third = (
        f"/api/v1/curtailment-requests/{tso.post('/api/v1/curtailment-requests/', WAY | CURTAILMENT).json()['id']}"
        for _ in range(3)
    )
    assert [loss["lost"] for loss in finance.get(f"{first}/preview/").json()["losses"]] == [30, 20]
    code = finance.post(f"{first}/apply/").json()["code"]
    assert tso.post(f"{first}/describe/", {"limits": "Line 7", "alternatives": "None"}).json()["details_due"] is None
    assert finance.post(f"{second}/reject/", {"reason": "Sent twice."}).json()["status"] == "rejected"
    assert tso.post(f"{third}/withdraw/").json()["status"] == "withdrawn"
    assert "Sent twice." in letters_to("RTE")[1]
    losses = api("participant", "P02").get(f"/api/v1/curtailments/{code}/losses/").json()
    assert [(loss["participant"], loss["kept"]) for loss in losses] == [("P02", 20)]


def test_another_holders_faulty_nomination_is_not_given_away(year, login):
    year.load(
        nominations="participant,from,to,start,end,mw\nP01,DE,FR,2025-01-10,2025-01-11,77",
        curtailments=CURTAILMENTS + cut(50, stage="after_nomination"),
    )
    page = text(login("participant", "P02").get(reverse("portal:curtailment", args=["C1"])))
    assert "until the operator has corrected an input" in page
    assert "77" not in page


def test_the_notice_board(year, login, api, set_clock):
    author, reader = login("participant", "P01"), login("participant", "P02")
    assert "is on the board" in send(author, "portal:new_notice", direction="FR→DE", **NOTICE, text="<b>Cheap</b>")
    board = reader.get(reverse("portal:notices"))
    assert "Alder Energy Trading S.A. Wants to sell FR→DE" in text(board)
    assert b"<b>Cheap" not in board.content
    removal = admin_url(Notice.objects.get(), "remove")
    login("finance").post(removal, {"reason": "It is an advertisement."})
    assert "It is an advertisement." in letters_to("P01")[0]
    client = api("participant", "P02")
    assert client.post("/api/v1/notices/", {**WAY, **NOTICE, "last_day": "2025-01-05"}).status_code == 400
    posted = client.post("/api/v1/notices/", WAY | NOTICE).json()
    assert api("participant", "P01").delete(f"/api/v1/notices/{posted['id']}/").status_code == 404
    assert [notice["price"] for notice in client.get("/api/v1/notices/").json()["results"]] == ["2.75"]
    set_clock("2025-03-01T00:00")
    assert api("participant", "P02").get("/api/v1/notices/").json()["results"] == []


def test_odd_days_in_an_address_are_answered_with_a_message(year, login):
    holder = login("participant", "P01")
    for route, query in (("rights_document", "day=9999-12-31"), ("rights_document", "day=x"), ("holdings", "first=x")):
        assert holder.get(f"{reverse(f'portal:{route}')}?{query}").status_code in (302, 400)
    assert holder.get(f"{reverse('portal:holdings')}?first=0001-01-01&last=9999-12-31").status_code == 200
