"""Column types for identifiers that carry check digits, and for shares."""

import re
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from stdnum.exceptions import ValidationError as InvalidNumber

from sap.files.column_types import ColumnType, Number
from sap.files.context import LoadContext
from sap.files.reading.notation import Notation
from sap.files.sheets import Cell, CellError


@dataclass
class Checked(ColumnType):
    module: str  # of python-stdnum
    description: str = ""

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> str:
        try:
            return str(import_module(f"stdnum.{self.module}").validate(notation.text(cell).upper()))
        except InvalidNumber as error:
            raise CellError(
                f"'{cell}' is not a valid {self.description}. {error}", "Check it for a typing error."
            ) from None


EIC = Checked("eu.eic", "EIC")
IBAN = Checked("iban", "IBAN")
BIC = Checked("bic", "BIC")
VAT_ID = Checked("vatin", "VAT number")


class Country(ColumnType):
    description = "two-letter country code"

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> str:
        if not re.fullmatch("[A-Z]{2}", code := notation.text(cell).upper()):
            raise CellError(f"'{cell}' is not a country code.", "Use the two letters of ISO 3166, such as LU.")
        if iso := {"EL": "GR", "UK": "GB"}.get(code):  # the EU's own abbreviations
            raise CellError(f"{code} is not the country's code in ISO 3166.", f"Write {iso}.")
        return code


class Email(ColumnType):
    description = "e-mail address"
    MAX_LENGTH = 254

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> str:
        address = notation.text(cell)
        try:
            validate_email(address if len(address) <= self.MAX_LENGTH else "")
        except ValidationError:
            raise CellError(f"'{cell}' is not an e-mail address.", "Give one address.") from None
        return address


class ShareOfWhole(ColumnType):
    clue = "number"
    description = "percentage, or a fraction such as `1/6`"

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> str:
        if isinstance(cell, str) and (parts := re.fullmatch(r"(\d{1,9}) ?/ ?([1-9]\d{0,8})", cell)):
            return str(Fraction(int(parts[1]), int(parts[2])))
        return str(Fraction(Number(places=10, maximum=100, percentage=True).parse(cell, notation, context)) / 100)


class Names(ColumnType):
    description = "names separated by `|`"

    def parse(self, cell: Cell, notation: Notation, context: LoadContext) -> list[str]:
        return [name.strip() for name in notation.text(cell).split("|") if name.strip()]
