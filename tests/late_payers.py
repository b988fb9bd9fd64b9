"""The small market with a participant who pays by transfer, and the operator's bank."""

from datetime import date

from sap.core.errors import Refusal
from sap.core.money import to_cents
from sap.documents.models import Document
from sap.files.loader import load_files
from sap.files.sheets import Blob
from sap.ledger.services import balances
from sap.registry.models import Operator, Participant
from settlement.bank.camt import Movement
from settlement.bank.invented import invented_statement
from settlement.bank.models import Line, Statement
from settlement.bank.services.payouts import approve_run, prepare_run
from settlement.payments.models import OpenItem
from settlement.payments.services.items import books_day, business_accounts
from tests.markets import FIRST_INVOICE, NOW, Market
from tests.web_fixtures import user_for

P01_IBAN, P02_IBAN, STRANGER_IBAN = "LU649999278225504239", "LU849993310544483808", "DE89370400440532013000"
JANUARY, RF_JANUARY, OWED = "INV-2025-000001", "RF47INV2025000001", "351831.80"
COLLATERAL = """
    collateral,participant,form,amount,received,valid_until,bank,bank_country,rating
    CASH-1,P01,cash,100000,2024-12-02,,,,
    G-LONG,P01,guarantee,300000,2024-12-02,2026-03-31,Example Bank AG,DE,A-
    G-SHORT,P01,guarantee,200000,2024-12-02,2025-06-30,Sample Bank S.A.,LU,Baa1
    CASH-2,P02,cash,2000000,2024-12-02,,,,
    CASH-4,P04,cash,2000000,2024-12-02,,,,
"""


class Payers(Market):
    """P01 owes 351,831.80 on INV-2025-000001, due on 22 January 2025; P02 and P04 are collected 78,646.10 each.

    Interest is 11.5% a year. There is no spread after January.
    """

    def start(self, until="2025-01-15", collateral=COLLATERAL):
        self.load_parties()
        self.load_paths(
            *(FIRST_INVOICE / f"{name}.csv" for name in ("auctions", "offers", "reductions", "bids", "prices"))
        )
        self.load(
            collateral=collateral,
            interest_rates="valid_from,percent\n2024-01-01,3.15",
            prices="zone,start,end,price\nDE,2025-02-01,2025-08-01,80\nFR,2025-02-01,2025-08-01,80",
        )
        Participant.objects.filter(pk="P01").update(pays_by="transfer")
        self.run(until)
        return self

    @property
    def today(self):
        return books_day(NOW)

    def pay(self, code, day, amount, reference="", participant="P01"):
        return self.load(
            payments=f"payment,participant,date,amount,reference\n{code},{participant},{day},{amount},{reference}"
        )

    def statement_file(self, *movements, identifier=None, opening=None):
        latest = Statement.objects.first()
        opening = (latest.closing if latest else 0) if opening is None else opening
        identifier = identifier or f"S{Statement.objects.count() + 1}"
        return Blob(
            f"{identifier}.xml", invented_statement(identifier, Operator.objects.get().iban, opening, movements)
        )

    def load_file(self, blob):
        report = load_files([blob])
        if report.problems:
            raise Refusal(report.problems)
        return report

    def bank(self, *movements, **options):
        """Loads the next statement, and gives its lines."""
        self.load_file(self.statement_file(*movements, **options))
        return list(Line.objects.filter(statement=Statement.objects.latest("pk")).order_by("pk"))

    def pay_out(self):
        return approve_run(prepare_run(user_for("finance"), NOW).pk, user_for("approver"), NOW)

    def confirm(self, run, day):
        return self.bank(*(transfer(day, f"-{p.amount / 100:.2f}", end_to_end=str(p)) for p in run.payouts.all()))

    def open(self, number=JANUARY):
        return OpenItem.objects.get(pk=number).open

    def cash(self, code="P01"):
        return business_accounts([code])[code]

    def balance(self, account):
        return sum(balances(account).values())

    def interest(self, participant="P01"):
        return self.cells("lines", "billing_month delivery_month amount", kind="interest", participant=participant)

    def letters(self, participant="P01"):
        letters = Document.objects.filter(participant=participant, content__has_key="subject").order_by("position")
        return [(str(letter.issued), letter.content["subject"]) for letter in letters]


def transfer(day, amount, text="", iban="", **details):
    return Movement(date.fromisoformat(day), to_cents(amount), text=text, iban=iban, **details)
