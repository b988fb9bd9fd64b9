from datetime import date

from clearing.balancing import models
from clearing.balancing.services.allocating import allocate_day, validate_day
from sap.web.roles import ANYONE, APPROVER, FINANCE, OFFICE, READERS, SIGNED_IN, TSO
from settlement.reserves.models import FirmnessCost, ReserveCurtailment, ReserveMonth
from settlement.reserves.rules.report import report_period
from settlement.reserves.services.reports import publish_report
from settlement.reserves.services.statements import settle_month
from tests.clearing.balancing.loading import AFRR_UP, DAY, NOW, hours, load, reserve_bid
from tests.routes import OTHER_TSO, OWN_TSO, Rule, admin_rules, api_rules, fact_rules

HOUR, DE_FR = hours(0, 1), {"from": "DE", "to": "FR"}
INPUTS = (
    *(models.BalancingTerms, models.DayAheadCapacity, models.DayAheadCnec, models.EnergyBid, models.ReserveDemand),
    *(models.ReserveBid, models.SharingAgreement, models.ProcurementLimit, models.ReserveUse),
    *(ReserveCurtailment, FirmnessCost),
)
RESULTS = (
    *(models.ReservedCapacity, models.ZoneResult, models.CapacitySplit, models.AcceptedBid),
    *(models.AllocationNotice, models.ForecastValidation),
)


def prepare(world):
    cut = {"curtailment": "E1", "remaining_percent": 50, "reason": "emergency", "requested_by": OWN_TSO}
    load(
        balancing_terms=[{"valid_from": "2025-01-01"}],
        day_ahead_capacity=[{"from": a, "to": b, "mw": 1000, **HOUR} for a, b in (("DE", "FR"), ("FR", "DE"))],
        day_ahead_cnecs=[{"cnec": "Line", "ram": 9, "ptdf_DE": 0.1, "ptdf_FR": 0, **hours(5, 6)}],
        energy_bids=[
            {"zone": zone, "basis": basis, "side": "sell", "price": 50, "mw": 1, **HOUR}
            for zone in ("DE", "FR")
            for basis in ("forecast", "actual")
        ],
        reserve_demand=[
            {"tso": tso, "zone": zone, "mw": 130, **HOUR, **AFRR_UP}
            for tso, zone in ((OWN_TSO, "DE"), (OTHER_TSO, "FR"))
        ],
        reserve_bids=[reserve_bid("own-secret-bid", "DE", 400, 10, HOUR)],
        reserve_sharing=[{**DE_FR, **HOUR, **AFRR_UP, "mw": 5}],
        reserve_procurement_limits=[{"zone": "DE", **HOUR, **AFRR_UP, "least_mw": 5}],
        reserve_use=[{**DE_FR, **HOUR, **AFRR_UP, "used_mw": 5}],
        prices=[{"zone": zone, "price": 50, **HOUR} for zone in ("DE", "FR")],
        reserve_curtailments=[{**cut, **DE_FR, **HOUR}],
    )
    allocate_day(DAY, NOW)
    validate_day(DAY, NOW)
    world.statement = settle_month(date(2025, 3, 1), date(2025, 4, 14), notify=False)[0].number
    world.report = publish_report(report_period("2025-Q1"), date(2025, 4, 14)).number
    load(firmness_costs=[{"curtailment": "E1", "tso": OTHER_TSO, "amount": 900}])


def secrets(world):
    return ["own-secret-bid", world.statement]


RULES = {
    **{name: rule for model in INPUTS for name, rule in fact_rules(model).items()},
    **{name: rule for model in RESULTS for name, rule in admin_rules(model).items()},
    **admin_rules(models.BalancingDay, buttons={"validate": FINANCE}, list_buttons={"allocate": FINANCE}),
    **admin_rules(ReserveMonth, buttons={"settle": APPROVER}, list_buttons={"draft": FINANCE, "report": OFFICE}),
    "admin:balancing_inputs": Rule(READERS),
    "admin:balancing_draft": Rule(READERS, args=lambda world: ["2025-03", OWN_TSO]),
    "portal:balancing": Rule(TSO, private=secrets),
    "portal:accepted_reserve_bids": Rule(TSO, private=secrets),
    "public:balancing": Rule(ANYONE),
    "public:balancing_day": Rule(ANYONE, args=lambda world: [DAY], private=secrets),
    "public:balancing_table": Rule(ANYONE, args=lambda world: [DAY, "procured_reserves"], private=secrets),
    "public:forecast_reports": Rule(ANYONE, private=secrets),
    "public:forecast_report": Rule(ANYONE, args=lambda world: [world.report]),
    **api_rules("balancing-days", models.BalancingDay, SIGNED_IN, write=FINANCE),
    "api:balancing-days-validate": Rule(SIGNED_IN, FINANCE, lambda world: [DAY]),
    "api:balancing-days-table": Rule(SIGNED_IN, FINANCE, lambda world: [DAY, "procured_reserves"], private=secrets),
    **api_rules("accepted-reserve-bids", models.AcceptedBid, READERS | TSO, owned=True, private=secrets),
    **api_rules("balancing-months", ReserveMonth, READERS | TSO, write=APPROVER),
    "api:forecast-reports-list": Rule(SIGNED_IN, OFFICE, private=secrets),
    "api:forecast-reports-detail": Rule(SIGNED_IN, OFFICE, lambda world: [world.report]),
}
