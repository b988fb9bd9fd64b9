"""Double entry. The database refuses an entry that does not balance, and any change to one."""

from django.db import models

from sap.database.fields import CentsField
from sap.database.guards import AppendOnly


class Account(models.TextChoices):
    BANK = "bank", "Bank"
    RECEIVABLE = "receivable", "Owed by the party"
    PAYABLE = "payable", "Owed to the party"
    BUSINESS_ACCOUNT = "business_account", "Cash collateral held for the participant"
    CONGESTION_INCOME = "congestion_income", "Congestion income held for the TSOs"
    VAT_OUTPUT = "vat_output", "VAT charged"
    VAT_INPUT = "vat_input", "VAT on self-billed amounts"
    GROSS_UP = "gross_up", "Tax gross-up invoiced"
    TAX_WITHHELD = "tax_withheld", "Tax withheld by participants"
    INTEREST = "interest", "Interest"
    FEE_INCOME = "fee_income", "Fee income"
    COST_SHARING = "cost_sharing", "Balancing platforms' common costs"
    BALANCING = "balancing", "Balancing capacity settled among TSOs"
    GUARANTEES = "guarantees", "Bank guarantees held (off balance sheet)"
    GUARANTEES_CONTRA = "guarantees_contra", "Bank guarantees, contra (off balance sheet)"
    IN_TRANSIT = "in_transit", "Money on its way to or from the bank"
    SUSPENSE = "suspense", "Bank entries not yet matched"
    OPERATOR = "operator", "The operator's own income and expenses"


class Head(models.Model):
    """The end of a numbered series or a hash chain. It shows when the newest rows have been removed."""

    name = models.CharField(max_length=40, primary_key=True)
    number = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return self.name


class Entry(AppendOnly):
    number = models.PositiveBigIntegerField(primary_key=True)
    key = models.CharField(max_length=300, unique=True, help_text="Chosen by the caller, so that a retry is safe.")
    date = models.DateField(db_index=True)
    document = models.CharField(max_length=40, blank=True, db_index=True)
    memo = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        verbose_name_plural = "entries"

    def __str__(self) -> str:
        return f"Entry {self.number}"

    @classmethod
    def refused_insert(cls) -> tuple[str, str]:
        unbalanced = "(SELECT COALESCE(SUM(amount), 1) FROM ledger_posting WHERE entry_id = NEW.number) <> 0"
        return unbalanced, "the entry does not balance"


class Posting(AppendOnly):
    """Written before its entry, whose arrival seals it."""

    entry = models.ForeignKey(Entry, models.PROTECT, related_name="postings")
    account = models.CharField(max_length=24, choices=Account)
    party = models.CharField(max_length=80, blank=True)
    amount = CentsField(help_text="A debit is positive.")

    class Meta:
        indexes = [models.Index(fields=["account", "party"])]
        constraints = [models.CheckConstraint(condition=~models.Q(amount=0), name="posting_moves_money")]

    def __str__(self) -> str:
        return f"{self.account} {self.party}".strip()

    @classmethod
    def refused_insert(cls) -> tuple[str, str]:
        return "EXISTS (SELECT 1 FROM ledger_entry WHERE number = NEW.entry_id)", "the entry is sealed"
