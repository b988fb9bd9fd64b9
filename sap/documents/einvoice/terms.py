"""What an invoice says in the terms of EN 16931: who sells, which VAT category applies, and the totals."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from stdnum.eu.vat import MEMBER_STATES

from sap.core.money import Cents, percent, round_cents
from sap.documents.models import Document

Company = Mapping[str, str]
EU = {code.upper() for code in MEMBER_STATES} - {"XI"}  # Northern Ireland counts for goods only


class VatCategory(NamedTuple):
    code: str  # UNTDID 5305
    wording: str = ""
    exemption_code: str = ""


STANDARD = VatCategory("S")
REVERSE_CHARGE = VatCategory(
    "AE",
    "Reverse charge: the recipient accounts for the VAT (Directive 2006/112/EC, Articles 44 and 196).",
    "VATEX-EU-AE",
)
NOT_SUBJECT = VatCategory(
    "O", "Not subject to VAT in the supplier's country (Directive 2006/112/EC, Article 44).", "VATEX-EU-O"
)
NONE_CHARGED = VatCategory("E", "No VAT is charged on this supply.")
INTEREST = VatCategory("E", "Interest for late payment is not consideration for a supply, and bears no VAT.")


@dataclass(frozen=True)
class Line:
    name: str
    amount: Cents  # without VAT; positive when the buyer owes
    vat_percent: Decimal | None  # None for interest, which is outside VAT
    description: str = ""
    month: date | None = None


class VatGroup(NamedTuple):
    category: VatCategory
    percent: Decimal
    basis: Cents
    vat: Cents


@dataclass(frozen=True)
class EInvoice:
    document: Document
    lines: Sequence[Line]
    total: Cents  # with VAT, as the PDF shows it; below zero this is a credit note
    self_billed: bool = False  # the party sells, and the operator buys (HAR 65(5))
    settled: Cents = 0  # the part of the total that no transfer pays: tax withheld, and what is netted
    payment_terms: str = ""
    by_transfer: bool = True
    corrects: Sequence[str] = ()  # the numbers of earlier invoices
    notes: Sequence[str] = ()
    titled_credit_note: bool = False  # decides only where the total is zero

    def __post_init__(self) -> None:
        if self.net + self.vat != self.total:
            raise ValueError(f"The lines and VAT of {self.document} come to {self.net + self.vat}, not {self.total}.")

    @property
    def seller(self) -> Company:
        return self.document.content["party" if self.self_billed else "issuer"]

    @property
    def buyer(self) -> Company:
        return self.document.content["issuer" if self.self_billed else "party"]

    @property
    def is_credit_note(self) -> bool:
        return self.total < 0 or (self.total == 0 and self.titled_credit_note)

    @property
    def type_code(self) -> str:
        """UNTDID 1001."""
        if self.self_billed:
            return "261" if self.is_credit_note else "389"
        return "381" if self.is_credit_note else "380"

    @property
    def net(self) -> Cents:
        return sum(line.amount for line in self.lines)

    @property
    def vat(self) -> Cents:
        return sum(group.vat for group in self.vat_groups)

    @cached_property
    def vat_groups(self) -> list[VatGroup]:
        """VAT is rounded once for each rate."""
        bases: dict[tuple[VatCategory, Decimal], Cents] = defaultdict(int)
        for line in self.lines:
            bases[self.category_of(line), line.vat_percent or Decimal(0)] += line.amount
        return [VatGroup(*key, basis, round_cents(basis * percent(key[1]))) for key, basis in sorted(bases.items())]

    @property
    def vat_wording(self) -> list[str]:
        """Why no VAT is charged, for the PDF."""
        return [group.category.wording for group in self.vat_groups if group.category.wording]

    def category_of(self, line: Line) -> VatCategory:
        if line.vat_percent:
            return STANDARD
        if line.vat_percent is None and self.untaxed.code != NOT_SUBJECT.code:
            return self._interest_category
        return self.untaxed

    @cached_property
    def untaxed(self) -> VatCategory:
        """The category of a supply at a rate of 0."""
        seller, buyer = self.seller, self.buyer
        abroad = seller["country"] != buyer["country"]
        if abroad and buyer["country"] in EU and seller["vat_id"] and buyer["vat_id"]:
            return REVERSE_CHARGE
        if any(line.vat_percent for line in self.lines):  # BR-O-11: "not subject" stands beside no other category
            return NONE_CHARGED
        return NOT_SUBJECT if abroad or not seller["vat_id"] else NONE_CHARGED

    @cached_property
    def _interest_category(self) -> VatCategory:
        """BR-E-01 allows one exempt group, so interest joins an exempt supply if there is one."""
        shared = self.untaxed == NONE_CHARGED and any(line.vat_percent == 0 for line in self.lines)
        return NONE_CHARGED if shared else INTEREST
