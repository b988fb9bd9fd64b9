from datetime import UTC, date, datetime

from clearing.auctions.models import Allocation, Auction
from clearing.exchange.models import Message
from clearing.exchange.services.receiving import receive
from sap.files.sheets import Blob
from sap.registry.models import Participant
from sap.web.roles import FINANCE, PARTICIPANT, READERS
from tests.published_files import schedule_document
from tests.routes import OWN_PARTICIPANT, Rule, admin_rules, api_rules, first_row

PRIVATE = "OWN-SCHEDULE"


def prepare(world):
    days = {"first_day": date(2031, 1, 1), "last_day": date(2031, 1, 31)}
    bidding = {"bidding_opens": datetime(2024, 1, 1, tzinfo=UTC), "bidding_closes": datetime(2024, 1, 2, tzinfo=UTC)}
    auction = Auction.objects.create(code="XML-2031", method="external", status="cleared", **days, **bidding)
    hours, direction = auction.product.hours, {"border_id": "DE-FR", "from_zone_id": "DE", "to_zone_id": "FR"}
    won = {"price": 0, "mw": 1, "bands": [[hours.start, hours.stop, 1]], "mwh": len(hours), "amount": 0}
    Allocation.objects.create(auction=auction, participant_id=OWN_PARTICIPANT, **direction, **won)
    sender = Participant.objects.get(code=OWN_PARTICIPANT)
    document = schedule_document(mrid=PRIVATE, sender=sender.eic)
    receive(Blob("schedule.xml", document.encode()), sender=sender, user=None, now=datetime(2025, 1, 1, tzinfo=UTC))


def private(world):
    return [PRIVATE]


def one_message(roles):
    return Rule(roles, args=first_row(Message), owned=True, private=private)


RULES = {
    **admin_rules(Message, list_buttons={"receive": FINANCE}),
    **api_rules("messages", Message, READERS | PARTICIPANT, write=FINANCE | PARTICIPANT, owned=True, private=private),
    **{f"api:messages-{part}": one_message(READERS | PARTICIPANT) for part in ("acknowledgement", "original")},
    **{f"portal:message{part}": one_message(PARTICIPANT) for part in ("", "_acknowledgement", "_original")},
    **{f"admin:message_{part}": Rule(READERS, args=first_row(Message)) for part in ("acknowledgement", "original")},
    "portal:messages": Rule(PARTICIPANT, private=private),
    "portal:send_message": Rule(PARTICIPANT, PARTICIPANT),
    "portal:allocation_result_xml": Rule(PARTICIPANT, PARTICIPANT),
    "portal:choose_rights_document": Rule(PARTICIPANT, PARTICIPANT),
    "portal:rights_document_xml": Rule(PARTICIPANT, args=lambda world: ["2031-01-15"], owned=True),
    "api:allocation-result-xml": Rule(
        READERS | PARTICIPANT, args=lambda world: ["XML-2031"], owned=True, query=f"participant={OWN_PARTICIPANT}"
    ),
    "api:rights-document-xml": Rule(
        READERS | PARTICIPANT, args=lambda world: ["2031-01-15"], owned=True, query=f"participant={OWN_PARTICIPANT}"
    ),
}
