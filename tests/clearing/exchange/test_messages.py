import os
import random
from datetime import date, datetime
from functools import cache
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse
from lxml import etree

from clearing.auctions.models import Auction, Bid
from clearing.exchange.models import Message
from clearing.exchange.services.publishing import allocation_result, rights_files
from clearing.exchange.services.receiving import receive
from clearing.rights.models import Nomination
from sap.core.errors import Refusal
from sap.core.market_time import stamp
from sap.files.loader import load_files
from sap.files.reading import blobs_at
from sap.files.reading.series import blocks
from sap.files.reading.xml import children, text_at
from sap.files.sheets import Blob
from sap.registry.models import Border, Operator, Participant
from tests.markets import FIRST_INVOICE
from tests.published_files import (
    ALLOCATOR,
    FRANCE,
    GERMANY,
    TRADER,
    bid_document,
    bid_series,
    schedule_document,
    schedule_series,
)
from tests.saved_files import damaged

BIDDING = datetime.fromisoformat("2024-12-17T10:00Z")
NOMINATING = datetime.fromisoformat("2025-01-14T07:00Z")
AUCTION, RIVAL = "DE-FR-Y-2025", "99XP02---------2"
AS_LOADED = [(500, 60), (317, 5)]


@pytest.fixture
def market(market):
    market.load_first_invoice()
    Operator.objects.update(eic=ALLOCATOR)
    Border.objects.update(right="PTR")
    return market


@pytest.fixture
def cleared(market):
    market.run("2024-12-18")
    return market


def participant(code="P01"):
    return Participant.objects.get(code=code)


def send(document, now=BIDDING, staff=False):
    """The acknowledgement's reason codes, and their texts."""
    data = document.encode() if isinstance(document, str) else document
    message = receive(Blob("sent.xml", data), sender=None if staff else participant(), user=None, now=now)
    reasons = children(etree.fromstring(message.answer.data), "Reason")
    return " ".join(text_at(r, "code") for r in reasons), " ".join(text_at(r, "text") for r in reasons)


def bids():
    return list(Bid.objects.filter(participant="P01").order_by("-price").values_list("price", "mw"))


def nominations():
    return [(stamp(row.start)[8:13], stamp(row.end)[8:13], row.mw) for row in Nomination.objects.order_by("start")]


def curve(file):
    (series,) = children(etree.fromstring(file.data), "TimeSeries")
    assert (text_at(series, "out_Domain.mRID"), text_at(series, "in_Domain.mRID")) == (GERMANY, FRANCE)
    found = blocks(series, children(series, "Period")[0], file.name)
    return [(stamp(block.start)[5:13], int(text_at(block.point, "quantity"))) for block in found]


@pytest.mark.parametrize("staff", [False, True])
def test_a_revision_replaces_the_bids_and_an_empty_one_cancels_them(market, staff):
    first = bid_document(bid_series("6.50", 40), bid_series(2, 10, resolution="P1M", points=range(1, 13)))
    assert send(first, staff=staff)[0] == "A01"
    assert bids() == [(650, 40), (200, 10)]
    assert send(bid_document(bid_series(7, 1)), staff=staff)[0] == "A02 A51"
    assert send(bid_document(revision=2), staff=staff)[0] == "A01"
    assert send(first, staff=staff)[0] == "A01"  # a repeat is answered again, and does nothing
    assert (bids(), Message.objects.count()) == ([], 3)


@pytest.mark.parametrize(
    ("document", "code", "text"),
    [
        (bid_document(bid_series(5, 60), bid_series(4, 41)), "A59", "more than the 100 MW"),
        (bid_document(bid_series(5, 60), sender=RIVAL), "A78", "another party"),
        (bid_document(bid_series(5, 60), receiver=RIVAL), "A53", "addressed to"),
        (bid_document(bid_series(5, 60), bid_series(5, 60)), "A94", "Two bids"),
        (bid_document(bid_series("5.001", 60)), "A94", "two decimals"),
        (bid_document(bid_series(5, "60.5")), "A94", "whole MW"),
        (bid_document(bid_series(5, 60, currency="GBP")), "A94", "Only EUR"),
        (bid_document(bid_series(5, 60, divisible="A02")), "A94", "divisible"),
        (bid_document(bid_series(5, 60, auction="OTHER")), "A94", "no auction"),
        (bid_document(bid_series(5, 60, resolution="P1M")), "A94", "lacks some of its points"),
        (
            bid_document(bid_series(5, 60, span=("2024-12-31T23:00Z", "2025-01-31T23:00Z"), resolution="P1M")),
            "A94",
            "not the product",
        ),
        (bid_document(bid_series(5, 60))[:-20], "A94", "not well-formed"),
        ("", "A94", "not well-formed"),
    ],
)
def test_a_rejected_bid_document_is_answered_and_changes_nothing(market, document, code, text):
    codes, texts = send(document)
    assert codes == f"A02 {code}" and text in texts
    assert bids() == AS_LOADED
    assert Message.objects.get().original.data == document.encode()


def test_a_participants_bids_need_an_open_gate(market):
    assert send(bid_document(bid_series(5, 1)), now=NOMINATING)[0] == "A02 A57"


def test_a_bid_document_loads_with_its_auction(db):
    tables = [blob for blob in blobs_at([FIRST_INVOICE]) if blob.name != "bids.csv"]
    report = load_files([Blob("bad.xml", bid_document(bid_series(5, "x")).encode()), *tables])
    assert "bad.xml, row" in str(report.problems[0]) and not Auction.objects.exists()
    assert not load_files([Blob("b.xml", bid_document(bid_series(5, 60)).encode()), *tables]).problems
    assert bids() == [(500, 60)]
    sender = children(etree.fromstring(Message.objects.get().answer.data), "sender_MarketParticipant.mRID")[0]
    assert (sender.text, sender.get("codingScheme")) == ("LU34951916", "NLU")  # this operator has no EIC


def test_the_series_of_a_schedule_add_up(cleared):
    control_area = ("10YDE-RWENET---I", FRANCE)
    monthly = schedule_series([5] * 8 + [0] * 8, "S2", resolution="PT15M", agreement="A03", zones=control_area)
    codes, text = send(schedule_document(schedule_series([60, 60, 20, 0]), monthly), NOMINATING)
    assert codes == "A01" and "150 MWh on DE→FR" in text
    assert nominations() == [("15T00", "15T02", 65), ("15T02", "15T03", 20), ("15T03", "15T04", 0)]


def test_a_schedule_leaves_other_hours_alone(cleared):
    cleared.load(nominations="participant,from,to,start,end,mw\nP01,DE,FR,2025-01-15,2025-01-20,30")
    assert send(schedule_document(schedule_series([1, 1, 1, 1])), NOMINATING)[0] == "A01"
    assert nominations() == [("15T00", "15T04", 1), ("15T04", "20T00", 30)]
    shorter = schedule_series([2], span=("2025-01-14T23:00Z", "2025-01-15T00:00Z"))
    assert send(schedule_document(shorter, revision=2), NOMINATING)[0] == "A02 A52"


@pytest.mark.parametrize(
    ("series", "now", "code"),
    [
        (schedule_series([66, 0, 0, 0]), NOMINATING, "A59"),
        (schedule_series([1] * 4, zones=(FRANCE, GERMANY)), NOMINATING, "A59"),
        (schedule_series([1] * 4), NOMINATING.replace(minute=31), "A57"),
        (schedule_series([1] * 15 + [2], resolution="PT15M"), NOMINATING, "A94"),
        (schedule_series([1] * 4, agreement="A01"), NOMINATING, "A94"),
        (schedule_series([1] * 4) * 2, NOMINATING, "A94"),
    ],
)
def test_a_rejected_schedule(cleared, series, now, code):
    assert send(schedule_document(series), now)[0] == f"A02 {code}"
    assert not nominations()


def test_financial_rights_cannot_be_nominated(cleared):
    Border.objects.update(right="FTR")
    assert "financial rights" in send(schedule_document(schedule_series([1] * 4)), NOMINATING)[1]


def test_the_allocation_result_shows_reductions_and_losses(cleared):
    won, lost = (allocation_result(AUCTION, participant(code), BIDDING) for code in ("P01", "P03"))
    assert curve(won) == [("01-01T00", 65), ("06-02T08", 32), ("06-02T15", 65)]
    assert curve(lost) == [("01-01T00", 0)]
    assert b">3.17<" in won.data and b"Provisional" in won.data
    cleared.run("2024-12-24")
    assert b"Final" in allocation_result(AUCTION, participant(), BIDDING).data


def test_the_rights_document_follows_transfers_and_curtailments(cleared):
    cleared.load(
        transfers=f"""transfer,transferor,transferee,auction,from,to,start,end,mw
            T1,P01,P02,{AUCTION},DE,FR,2025-10-26T02:00+01:00,2025-10-26T12:00,5""",
        curtailments="""curtailment,from,to,start,end,remaining_mw,reason,stage,invoked_by
            C1,DE,FR,2025-10-26T20:00,2025-10-27,33,security,before_nomination,RTE""",
    )
    files = list(rights_files(date(2025, 10, 26), BIDDING))
    assert [file.name[-7:-4] for file in files] == ["P01", "P02", "P04"]
    assert curve(files[0]) == [("10-26T00", 65), ("10-26T02", 60), ("10-26T12", 65), ("10-26T20", 21)]
    assert b"<position>4</position>" in files[0].data  # the second 02:00 is the day's fourth hour


def test_the_api_answers_in_xml_and_seals_bids_from_staff(market, api, login, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: BIDDING)
    trader, finance = api("participant", "P01"), api("finance")
    for mw, status in ((101, 400), (60, 201)):
        document = bid_document(bid_series(9, mw))
        response = trader.post(
            "/api/v1/messages/", document, content_type="application/xml", HTTP_ACCEPT="application/xml"
        )
        assert (response.status_code, response["Content-Type"]) == (status, "application/xml")
    assert trader.get("/api/v1/messages/2/acknowledgement/").content == response.content
    assert trader.post("/api/v1/messages/", document[:-9], content_type="text/xml").status_code == 400
    assert finance.get("/api/v1/messages/").json()["count"] == 0
    assert finance.get("/api/v1/messages/2/original/").status_code == 404
    assert login("finance").get("/admin/messages/2/original/").status_code == 404
    assert trader.get(f"/api/v1/xml/allocation-results/{AUCTION}/").status_code == 404
    monkeypatch.setattr("django.utils.timezone.now", lambda: NOMINATING)
    market.run("2024-12-18")
    assert finance.get("/api/v1/messages/2/original/").content == document.encode()
    assert "/admin/messages/2/original/" in login("finance").get("/admin/exchange/message/2/change/").text
    rights = trader.get("/api/v1/xml/rights/2025-01-15/?participant=P02").content.decode()
    assert TRADER in rights and RIVAL not in rights
    assert trader.get("/api/v1/xml/rights/9999-12-31/").status_code == 400


def test_the_portal(cleared, login):
    trader = login("participant", "P01")
    page = trader.post("/portal/messages/send/", {"file": SimpleUploadedFile("x.xml", b"<script/>")}, follow=True)
    assert "Message 1: rejected" in page.text
    assert b">65<" in trader.post("/portal/messages/allocation-result/", {"auction": AUCTION}).content
    assert b">65<" in trader.post("/portal/messages/rights-document/", {"day": "2025-01-15"}).content
    assert "You hold no rights" in trader.post("/portal/messages/rights-document/", {"day": "2026-01-15"}).text


def test_staff_see_the_bids_that_they_bring_in(market, login, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: BIDDING)
    file = SimpleUploadedFile("bids.xml", bid_document(bid_series(9, 9)).encode())
    page = login("finance").post(reverse("admin:exchange_message_receive"), {"file": file}, follow=True)
    assert "1 bid in DE-FR-Y-2025" in page.text and bids() == [(900, 9)]
    assert "BIDS-1" not in login("auditor").get("/admin/exchange/message/").text


def test_the_commands(cleared, tmp_path, capsys):
    (tmp_path / "late.xml").write_text(bid_document(bid_series(9, 9)))
    with pytest.raises(Refusal, match="is closed"):
        call_command("receive", tmp_path / "late.xml")
    assert "<code>A02</code>" in capsys.readouterr().out
    call_command("export-messages", tmp_path / "out")
    call_command("export-messages", tmp_path / "out", "--day", "2025-01-15")
    kinds = sorted(path.name.partition("-")[0] for path in (tmp_path / "out").iterdir())
    assert kinds == ["acknowledgement", *["allocation"] * 4, *["rights"] * 3]


DOCUMENTS = bid_document(bid_series(5, 60)), schedule_document(schedule_series([1, 1, 2, 0]))


def send_damaged(rounds):
    chance = random.Random(8)
    return {
        send(damaged(document.encode(), chance), staff=True)[0][:3] for document in DOCUMENTS for _ in range(rounds)
    }


def test_every_damaged_document_is_answered(market):
    assert send_damaged(150) == {"A01", "A02"}


@cache
def schema(namespace):
    for path in (Path(os.environ["SAP_SAMPLES"]) / "cim" / "xsd").glob("iec*.xsd"):
        if (tree := etree.parse(path)).getroot().get("targetNamespace") == namespace:
            return etree.XMLSchema(tree)
    raise LookupError(namespace)


@pytest.mark.skipif("SAP_SAMPLES" not in os.environ, reason="needs the IEC 62325 schemas")
@pytest.mark.parametrize("operator_eic", [ALLOCATOR, ""])
def test_documents_are_valid_against_the_schemas(market, operator_eic):
    Operator.objects.update(eic=operator_eic)
    send(bid_document(mrid="x" * 99, revision="0", sender="y" * 99))
    send(b"\0")
    market.run("2024-12-18")
    send_damaged(25)
    files = [*(message.answer for message in Message.objects.all()), *rights_files(date(2025, 6, 2), BIDDING)]
    files += [allocation_result(AUCTION, participant(code), BIDDING) for code in ("P01", "P03")]
    Auction.objects.update(status="cancelled")
    files.append(allocation_result(AUCTION, participant(), BIDDING))
    for data in (*(file.data for file in files), *DOCUMENTS):
        root = etree.fromstring(data)
        schema(root.nsmap[None]).assertValid(root)
        root.remove(root[0])
        assert not schema(root.nsmap[None]).validate(root)
