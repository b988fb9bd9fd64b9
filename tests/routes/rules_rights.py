from django.utils import timezone

from clearing.rights import models
from clearing.rights.services import requests, transfers
from clearing.rights.services.documents import send_rights_documents
from clearing.rights.services.notices import post_notice
from sap.files.loader import load_rows
from sap.web.roles import FINANCE, NOBODY, OFFICE, PARTICIPANT, PARTIES, READERS, TSO
from tests.holders import CURTAILMENTS, NOMINATIONS, RETURNS, at, cut, yearly
from tests.markets import Market
from tests.routes import OWN_PARTICIPANT, OWN_TSO, Rule, admin_rules, api_rules, fact_rules, first_row
from tests.routes.world import company
from tests.web_fixtures import user_for


def prepare(world):
    load_rows({"participants": [{"participant": "P03", **company("P03", "Third Trading")}]}, source="a test")
    market, use = Market(), f"{NOMINATIONS}P01,DE,FR,2025-01-10T08:00,2025-01-10T09:00,1"
    market.load(
        auctions="""
            auction,method,first_day,last_day,bidding_opens,bidding_closes
            Y,external,2025-01-01,2025-12-31,2024-12-16T10:00,2024-12-18T14:00
            M,external,2025-02-01,2025-02-28,2025-01-20T10:00,2025-01-22T14:00""",
        awards="auction,participant,from,to,mw,price\nY,P01,DE,FR,4321,2.00\nY,P02,DE,FR,700,2.00",
        collateral="collateral,participant,form,amount,received\nC1,P01,cash,90000000,2024-12-16",
        returns=f"{RETURNS}P01,Y,M,DE,FR,5",
        nominations=use,
        balancing_reservations=use,
        curtailments=CURTAILMENTS + cut(50, stage="after_nomination", by=OWN_TSO),
        curtailed_nominations="curtailment," + use.replace("\n", "\nC1,").removesuffix("1") + "0",
        day_ahead_shortfalls="from,to,start,end,offered_mw\nDE,FR,2025-01-11,2025-01-12,5",
    )
    market.run("2024-12-18")
    terms = {"user": user_for("finance"), "now": at("2025-01-06")}
    sent = transfers.notify_transfer(yearly("P01"), "P03", [(at("2025-01-20"), at("2025-01-21"), 5)], **terms)
    transfers.confirm_transfer(sent.pk, "P03", **terms)
    send_rights_documents(terms["now"])
    way = {"border_id": "DE-FR", "from_zone_id": "DE", "to_zone_id": "FR"}
    asked = {"start": at("2025-03-01"), "end": at("2025-03-02"), "remaining_mw": 5, "event": "A secret outage"}
    kind = {"reason": "security", "stage": "before_nomination"}
    requests.request_curtailment(models.CurtailmentRequest(tso_id=OWN_TSO, **way, **asked, **kind), **terms)
    days = {"first_day": timezone.localdate(), "last_day": timezone.localdate()}
    post_notice(models.Notice(participant_id=OWN_PARTICIPANT, side="buy", mw=1, **way, **days), **terms)


def holding(world):
    return ["4,321", "4321"]


def event(world):
    return ["A secret outage"]


TRANSFER, REQUEST, NOTICE = (first_row(m) for m in (models.TransferRequest, models.CurtailmentRequest, models.Notice))
CURTAILMENT = first_row(models.Curtailment)
FACTS = ("Return", "Transfer", "Nomination", "BalancingReservation", "CurtailedNomination", "DayAheadShortfall")
HOLDERS, GRID = READERS | PARTICIPANT, READERS | TSO
A_DAY = "first=2025-01-01&day=2025-01-07"

RULES = {
    **{name: rule for model in FACTS for name, rule in fact_rules(getattr(models, model)).items()},
    **fact_rules(models.Curtailment, buttons={"notify": FINANCE}),
    **admin_rules(models.CurtailmentRequest, buttons={"apply": OFFICE, "reject": OFFICE}),
    **admin_rules(models.TransferRequest),
    **admin_rules(models.Notice, buttons={"remove": OFFICE}),
    **admin_rules(models.RightsDocument, list_buttons={"send": FINANCE}),
    "admin:holdings": Rule(READERS, query=A_DAY),
    **{
        f"portal:{name}": Rule(PARTICIPANT, private=holding, query=A_DAY)
        for name in ("holdings", "rights_document", "returns", "transfers", "notices")
    },
    **{
        f"portal:{name}": Rule(PARTICIPANT, PARTICIPANT)
        for name in ("nominate", "new_return", "new_transfer", "new_notice")
    },
    "portal:transfer": Rule(PARTICIPANT, NOBODY, TRANSFER, owned=True),
    **{
        f"portal:{verb}_transfer": Rule(PARTICIPANT, PARTICIPANT, TRANSFER, owned=True)
        for verb in ("confirm", "decline", "withdraw")
    },
    "portal:remove_notice": Rule(PARTICIPANT, PARTICIPANT, NOTICE, owned=True),
    "portal:curtailments": Rule(PARTIES),
    "portal:curtailment_requests": Rule(TSO, private=lambda world: ["CRQ-"]),
    "portal:new_curtailment_request": Rule(TSO, TSO),
    "portal:curtailment_request": Rule(TSO, NOBODY, REQUEST, owned=True),
    "portal:describe_event": Rule(TSO, TSO, REQUEST, owned=True),
    "portal:withdraw_curtailment_request": Rule(TSO, TSO, REQUEST, owned=True),
    # Both TSOs share the border, and both participants hold rights on it: each sees a curtailment in its own way.
    "portal:curtailment": Rule(PARTIES, args=CURTAILMENT, private=lambda world: ["4,321"]),
    **api_rules("curtailments", models.Curtailment, READERS | PARTIES),
    "api:curtailments-losses": Rule(READERS | PARTIES, args=CURTAILMENT, private=lambda world: [OWN_PARTICIPANT]),
    "api:holdings-list": Rule(HOLDERS, private=holding, query=A_DAY),
    **api_rules("returns", models.Return, HOLDERS, write=PARTICIPANT, owned=True),
    **api_rules("nominations", models.Nomination, HOLDERS, write=PARTICIPANT, owned=True),
    **api_rules("transfers", models.Transfer, HOLDERS, owned=True, private=lambda world: ["TRQ-"]),
    **api_rules(
        "transfer-requests",
        models.TransferRequest,
        HOLDERS,
        write=PARTICIPANT,
        owned=True,
        private=lambda world: ["TRQ-"],
    ),
    **{
        f"api:transfer-requests-{verb}": Rule(HOLDERS, PARTICIPANT, TRANSFER, owned=True)
        for verb in ("confirm", "decline", "withdraw")
    },
    **api_rules("rights-documents", models.RightsDocument, HOLDERS, owned=True, private=holding),
    "api:rights-documents-current": Rule(PARTICIPANT, private=holding, query=A_DAY),
    **api_rules("notices", models.Notice, HOLDERS, write=PARTICIPANT),
    "api:notices-remove": Rule(HOLDERS, OFFICE, NOTICE),
    **api_rules("curtailment-requests", models.CurtailmentRequest, GRID, write=TSO, owned=True, private=event),
    "api:curtailment-requests-preview": Rule(READERS, TSO, REQUEST),
    **{f"api:curtailment-requests-{verb}": Rule(GRID, OFFICE, REQUEST) for verb in ("apply", "reject")},
    **{f"api:curtailment-requests-{verb}": Rule(GRID, TSO, REQUEST, owned=True) for verb in ("withdraw", "describe")},
}
