from datetime import timedelta

from django.utils import timezone

from clearing.auctions import models
from clearing.auctions.services import bidding, contesting
from clearing.auctions.services.books import read_books
from clearing.auctions.services.closing import close_group
from sap.core.direction import Direction
from sap.core.market_time import add_months, month_end
from sap.files.loader import load_rows
from sap.registry.models import Participant
from sap.registry.services import working_days
from sap.web.roles import ANYONE, APPROVER, COUNCIL, FINANCE, NOBODY, OFFICE, PARTICIPANT, READERS, SIGNED_IN
from tests.routes import OWN_PARTICIPANT, OWN_TSO, Rule, admin_rules, api_rules, fact_rules
from tests.routes.world import MARKUP
from tests.web_fixtures import user_for

DE_FR = Direction("DE", "FR", "DE-FR")
OWNERS = READERS | PARTICIPANT
SEALED_PRICE = "777.77"


def prepare(world):
    """CLEARED closed a minute ago, with a won, a lost and an excluded bid of the own participant. OPEN takes bids."""
    now = timezone.now().replace(second=0, microsecond=0)
    month, before = add_months(now.date(), 2), now - timedelta(hours=1)
    product = {"first_day": month, "last_day": month_end(month), "bidding_opens": now - timedelta(days=1)}
    way = {"from": "DE", "to": "FR"}
    period = {"start": month, "end": month + timedelta(1)}
    load_rows(
        {
            "auctions": [
                {"auction": "CLEARED", "method": "flow-based", **product, "bidding_closes": now - timedelta(minutes=1)},
                {"auction": "OPEN", "method": "ntc", **product, "bidding_closes": now + timedelta(days=1)},
                {"auction": "OUTSIDE", "method": "external", **product, "bidding_closes": now},
            ],
            "offers": [{"auction": code, **way, "mw": 100} for code in ("CLEARED", "OPEN")],
            "reductions": [{"auction": "CLEARED", **way, **period, "mw": 5}],
            "limits": [{"auction": "CLEARED", "limit": MARKUP, **way, "mw": 90}],
            "cnecs": [{"auction": "CLEARED", "cnec": MARKUP, "ram": 5, "ptdf_DE": "0.1", "ptdf_FR": "0"}],
            "awards": [{"auction": "OUTSIDE", "participant": OWN_PARTICIPANT, **way, "mw": 1, "price": 1}],
            "curtailments": [
                {"curtailment": "C1", **way, **period, "remaining_mw": 0, "reason": "security", "description": MARKUP}
                | {"stage": "before_nomination", "invoked_by": OWN_TSO}
            ],
        },
        source="the test world",
    )
    cleared, still_open = models.Auction.objects.get(code="CLEARED"), models.Auction.objects.get(code="OPEN")
    own, user = Participant.objects.get(code=OWN_PARTICIPANT), user_for("participant", OWN_PARTICIPANT)
    bidding.submit_bids(cleared, own, {DE_FR: [(300, 60), (200, 10), (199, 30)]}, user=user, now=before)
    bidding.submit_bids(still_open, own, {DE_FR: [(77777, 7)]}, user=user, now=now)
    bidding.set_default_bids(own, "yearly", DE_FR, [(77777, 7)], now)
    limit = 300 * 60 * len(cleared.product.hours)
    close_group([cleared], read_books([cleared], {}), {own.code: limit}, {own.code: 0}, working_days())
    statement = dict.fromkeys(contesting.STATEMENT, f"{MARKUP} grievance")
    contesting.contest("CLEARED", own, statement, user, now - timedelta(minutes=1))


def cleared(world):
    return ["CLEARED"]


def still_open(world):
    return ["OPEN"]


def direction(world):
    return ["CLEARED", "DE-FR", "DE"]


def secrets(world):
    return [SEALED_PRICE, "grievance", f"~{OWN_PARTICIPANT}~"]


def contestation(world):
    return [models.Contestation.objects.get().pk]


def submission(world):
    return [f"CLEARED~{OWN_PARTICIPANT}~1"]


def open_offer(world):
    return [models.Offer.objects.get(auction="OPEN").pk]


AUCTION_BUTTONS = {"publish_provisional": FINANCE, "publish_final": FINANCE, "postpone": OFFICE, "cancel": APPROVER}
DECISIONS = {"reject": OFFICE, "uphold": APPROVER}
INPUTS = (models.Offer, models.Reduction, models.Limit, models.Cnec, models.Award)

RULES = {
    **fact_rules(models.Auction, view=READERS | COUNCIL, buttons=AUCTION_BUTTONS),
    **{name: rule for model in INPUTS for name, rule in fact_rules(model).items()},
    **fact_rules(models.Bid, edit=NOBODY),
    **admin_rules(models.RejectedBid),
    **admin_rules(models.Allocation),
    **admin_rules(models.Submission),
    **admin_rules(models.Result, view=READERS | COUNCIL),
    **admin_rules(models.Contestation, buttons=DECISIONS),
    "admin:bid_on_behalf": Rule(FINANCE, FINANCE, still_open),
    "portal:auctions": Rule(PARTICIPANT),
    "portal:auction": Rule(PARTICIPANT, args=still_open, private=secrets),
    "portal:auction_result": Rule(PARTICIPANT, args=direction, owned=True),
    "portal:contest": Rule(PARTICIPANT, PARTICIPANT, cleared, private=secrets),
    "portal:bid": Rule(PARTICIPANT, PARTICIPANT, open_offer, private=secrets),
    "portal:acknowledgement": Rule(PARTICIPANT, args=submission, owned=True),
    "portal:allocations": Rule(PARTICIPANT, private=cleared),
    "portal:default_bids": Rule(PARTICIPANT, private=secrets),
    "portal:set_default_bids": Rule(
        PARTICIPANT, PARTICIPANT, private=secrets, query="timeframe=yearly&direction=DE/FR/DE-FR"
    ),
    **api_rules("auctions", models.Auction, SIGNED_IN),
    **{
        f"api:auctions-{name.replace('_', '-')}": Rule(SIGNED_IN, roles, still_open)
        for name, roles in AUCTION_BUTTONS.items()
    },
    "api:auctions-own-results": Rule(PARTICIPANT, args=cleared, private=lambda world: ["3.00"]),
    **api_rules("bids", models.Bid, OWNERS, owned=True, private=secrets),
    **api_rules("allocations", models.Allocation, OWNERS, owned=True, private=cleared),
    **api_rules("rejected-bids", models.RejectedBid, OWNERS, owned=True, private=cleared),
    **api_rules("default-bids", models.DefaultBid, PARTICIPANT, write=PARTICIPANT, owned=True, private=secrets),
    **api_rules("contestations", models.Contestation, OWNERS, write=PARTICIPANT, owned=True, private=secrets),
    **{f"api:contestations-{name}": Rule(OWNERS, roles, contestation) for name, roles in DECISIONS.items()},
    "api:submissions-list": Rule(OWNERS, PARTICIPANT, private=secrets),
    "api:submissions-detail": Rule(OWNERS, PARTICIPANT, submission, owned=True),
    "api:submissions-on-behalf": Rule(NOBODY, FINANCE),
    **{
        f"public:{name}": Rule(ANYONE, private=secrets)
        for name in ("auctions", "results", "curtailments", "borders", "algorithm")
    },
    **{
        f"public:{name}": Rule(ANYONE, args=cleared, private=secrets)
        for name in ("auction", "constraints", "certificate")
    },
    "public:result": Rule(ANYONE, args=direction, private=secrets),
    **api_rules("public-auctions", models.Auction, ANYONE),
    **api_rules("public-results", models.Result, ANYONE),
    **{
        f"api:public-auctions-{name}": Rule(ANYONE, args=cleared, private=secrets)
        for name in ("specification", "results", "constraints", "certificate")
    },
    "api:public-curtailments-list": Rule(ANYONE),
    "api:public-curtailments-detail": Rule(ANYONE, args=lambda world: ["C1"]),
    "api:public-borders-list": Rule(ANYONE),
    "api:public-borders-detail": Rule(ANYONE, args=lambda world: ["DE-FR"]),
}
