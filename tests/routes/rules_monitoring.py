from django.utils import timezone

from clearing.auctions.models import Auction
from sap.web.roles import ANYONE, APPROVER, AUDITOR, COUNCIL, READERS
from settlement.monitoring.services import publish
from tests.routes import Rule, rules_auctions


def prepare(world):
    rules_auctions.prepare(world)
    world.report = publish(Auction.objects.get(code="CLEARED").first_day.year, timezone.localdate())


RULES = {
    "admin:monitoring_reports": Rule(READERS | COUNCIL),
    "admin:preview_monitoring": Rule(READERS | COUNCIL, READERS - AUDITOR | COUNCIL),
    "admin:publish_monitoring": Rule(APPROVER, APPROVER),
    "public:monitoring_reports": Rule(ANYONE),
    "public:monitoring_report": Rule(ANYONE, args=lambda world: [world.report.number]),
}
