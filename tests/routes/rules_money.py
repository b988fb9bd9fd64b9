"""Payments, collateral, the bank, disputes and suspension."""

from datetime import date

from sap.ledger.models import Account
from sap.ledger.services import Leg
from sap.registry.models import Participant, Tso
from sap.web.access import has_role
from sap.web.roles import APPROVER, FINANCE, OFFICE, PARTICIPANT, PARTIES, READERS, TSO
from settlement.bank.models import Line, PaymentRun, Payout, Statement
from settlement.collateral.models import Call, ChangeRequest, Collateral, CollateralIncident, Demand, PaymentIncident
from settlement.collateral.services.requests import accept_request, make_request
from settlement.disputes.models import Dispute
from settlement.disputes.services import raise_dispute
from settlement.payments.models import AdvancePayment, InterestRate, OpenItem, Payment
from settlement.payments.services.advance import request_advance
from settlement.payments.services.letters import Letter, send_letter
from settlement.standing.models import Measure
from settlement.standing.services import suspend
from tests.late_payers import JANUARY, STRANGER_IBAN, Payers, transfer
from tests.markets import FIRST_INVOICE, NOW
from tests.routes import OWN_PARTICIPANT, OWN_TSO, Rule, admin_rules, fact_rules
from tests.routes.world import MARKUP
from tests.web_fixtures import user_for

GUARANTEE, REFERENCE = "G-OWN-ONLY", "own remittance text"
OWN = READERS | PARTICIPANT


def prepare(world):
    market, own, finance = Payers(), Participant.objects.get(pk=OWN_PARTICIPANT), user_for("finance")
    market.load_paths(*(FIRST_INVOICE / f"{name}.csv" for name in ("auctions", "offers")))
    market.load(
        collateral=f"collateral,participant,form,amount,received,valid_until\n{GUARANTEE},P01,guarantee,9000000,2024-12-02,2026-12-31",
        bids="auction,participant,from,to,price,mw\nDE-FR-Y-2025,P01,DE,FR,5,100\nDE-FR-Y-2025,P02,DE,FR,0,1",
        awards="auction,participant,from,to,mw,price\nX,P01,DE,FR,10,2",
        auctions="auction,method,first_day,last_day,bidding_opens,bidding_closes\nX,external,2025-01-01,2025-12-31,2024-12-10,2024-12-11",
        interest_rates="valid_from,percent\n2024-01-01,3",
    )
    market.run("2025-01-29")
    market.pay("B1", "2025-01-29", "100", REFERENCE)
    accept_request(
        make_request(ChangeRequest(participant=own, kind="withdrawal", amount=50_00), None, NOW).pk, None, NOW
    )
    tso = Tso.objects.get(pk=OWN_TSO)
    Payment.objects.create(code="B2", tso=tso, date=market.today, amount=1)
    send_letter(
        Letter("owed", tso, market.today, "", "", [], total=-1, due=market.today, legs=[Leg(Account.OPERATOR, 1)])
    )
    market.pay_out()
    market.bank(transfer("2025-01-29", "5", MARKUP, STRANGER_IBAN, name=MARKUP))
    raise_dispute(own, JANUARY, 1, MARKUP, None, market.today)
    request_advance(own, date(2025, 6, 1), "", None, market.today)
    suspend(own, "71(1)(b)", MARKUP, finance, NOW)


def private(world):
    return (GUARANTEE, REFERENCE, JANUARY, "WDR-2025")


def resource(prefix, model, read, write=frozenset(), **actions):
    def row(world):
        own = {"tso": OWN_TSO} if read >= TSO and world.user and has_role(world.user, TSO) else {}
        return [model.objects.filter(**own).order_by("pk")[0].pk]

    on_row = {
        f"api:{prefix}-{name}": Rule(read, roles, row, True, private)
        for name, roles in {"detail": write, **actions}.items()
    }
    return {f"api:{prefix}-list": Rule(read, write, private=private), **on_row}


def run_id(world):
    return [PaymentRun.objects.get().pk]


QUEUE = dict.fromkeys(("assign", "refund", "split", "own", "undo"), FINANCE)
RULES = {
    **fact_rules(Payment),
    **fact_rules(InterestRate),
    **fact_rules(Collateral),
    **{name: rule for model in (AdvancePayment, Call, Demand, Statement) for name, rule in admin_rules(model).items()},
    **admin_rules(OpenItem, buttons={"interest": FINANCE}),
    **admin_rules(ChangeRequest, buttons={"accept": OFFICE, "refuse": OFFICE}, list_buttons={"decrease": FINANCE}),
    **admin_rules(PaymentIncident, buttons={"call": OFFICE, "waive": OFFICE}),
    **admin_rules(CollateralIncident, buttons={"close": OFFICE}),
    **admin_rules(Line, buttons={**QUEUE, "match": FINANCE}),
    **admin_rules(PaymentRun, buttons={"approve": APPROVER, "cancel": OFFICE}, list_buttons={"prepare": FINANCE}),
    **admin_rules(Payout, buttons={"rejected": APPROVER}),
    **admin_rules(Dispute, buttons={"uphold": OFFICE, "reject": OFFICE}, list_buttons={"enter": FINANCE}),
    **admin_rules(Measure, buttons={"reinstate": OFFICE}),
    **{f"admin:{name}": Rule(READERS) for name in ("exposure", "matching_queue", "to_pay_out")},
    **{f"admin:{name}": Rule(OFFICE, OFFICE) for name in ("suspend", "terminate")},
    "admin:notify_shortfalls": Rule(FINANCE, FINANCE),
    "admin:credit": Rule(READERS, args=lambda world: [OWN_PARTICIPANT]),
    "admin:payment_file": Rule(OFFICE, args=run_id),
    "portal:payments": Rule(PARTIES, private=private),
    **{f"portal:{name}": Rule(PARTICIPANT, private=private) for name in ("collateral", "disputes")},
    **{
        f"portal:{name}": Rule(PARTICIPANT, PARTICIPANT, private=private)
        for name in ("pay_in_advance", "raise_dispute")
    },
    "portal:collateral_request": Rule(PARTICIPANT, PARTICIPANT, lambda world: ["renewal"], private=private),
    **resource("open-items", OpenItem, READERS | PARTIES, interest=FINANCE),
    **resource("payments", Payment, READERS | PARTIES),
    **resource("payouts", Payout, READERS | PARTIES),
    **resource("advance-payments", AdvancePayment, OWN, PARTICIPANT | FINANCE),
    **resource("credit-limits", Participant, OWN),
    **resource("collateral", Collateral, OWN),
    **resource("collateral-requests", ChangeRequest, OWN, PARTICIPANT | FINANCE, accept=OFFICE, refuse=OFFICE),
    **resource("collateral-incidents", CollateralIncident, OWN, close=OFFICE),
    **resource("collateral-calls", Call, OWN),
    **resource("payment-incidents", PaymentIncident, OWN, call=OFFICE, waive=OFFICE),
    **resource("disputes", Dispute, OWN, PARTICIPANT | FINANCE, uphold=OFFICE, reject=OFFICE),
    **resource("suspensions", Measure, OWN, OFFICE, reinstate=OFFICE),
    **resource("bank-statements", Statement, READERS),
    **resource("bank-lines", Line, READERS, matches=FINANCE, **QUEUE),
    **resource("payment-runs", PaymentRun, READERS, FINANCE, approve=APPROVER, cancel=OFFICE),
    "api:payment-runs-file": Rule(OFFICE, args=run_id),
}
