"""Prices, invoices, statements and the ledger."""

from sap.web.roles import PARTICIPANT, PARTIES, READERS, TSO
from settlement.income.models import StatementLine
from settlement.invoicing.models import Invoice, Line
from settlement.prices.models import DailyPrice, Price, ShortTermIncome
from tests.markets import Market
from tests.routes import Rule, api_rules, fact_rules
from tests.routes.world import bill_two_months, own_numbers


def prepare(world):
    Market().load(
        daily_prices="from,to,start,end,price\nDE,FR,2025-03-01,2025-03-02,none",
        short_term_income="border,start,end,day_ahead,intraday\nDE-FR,2025-03-01,2025-04-01,10.50,0",
    )
    bill_two_months(world)


OFFICE_PAGES = "invoices invoice_lines statements aged_receivables vat_summary trial_balance journal party_accounts"
RULES = {
    **fact_rules(Price),
    **fact_rules(DailyPrice),
    **fact_rules(ShortTermIncome),
    **{f"admin:{name}": Rule(READERS) for name in OFFICE_PAGES.split()},
    **{f"api:{name}": Rule(READERS) for name in ("aged_receivables", "vat_summary", "trial_balance")},
    "admin:party_account": Rule(READERS, args=lambda world: ["participant:P01"]),
    "portal:invoices": Rule(PARTICIPANT, private=own_numbers),
    "portal:invoice_lines": Rule(PARTICIPANT, private=own_numbers),
    "portal:statements": Rule(TSO, private=own_numbers),
    "portal:balance": Rule(PARTIES, private=own_numbers),
    **api_rules("invoices", Invoice, READERS | PARTICIPANT, owned=True, private=own_numbers),
    **api_rules("invoice-lines", Line, READERS | PARTICIPANT, owned=True, private=own_numbers),
    **api_rules("statement-lines", StatementLine, READERS | TSO, owned=True, private=own_numbers),
    "api:journal-list": Rule(READERS | PARTIES, private=own_numbers),
    "api:balances-list": Rule(READERS | PARTIES, private=lambda world: ["participant:P01", "tso:T1"]),
}
