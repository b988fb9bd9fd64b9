"""Notices and letters. Each is a document: numbered, frozen, shown in the portal and mailed as PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sap.core.market_time import month_of
from sap.core.money import Cents
from sap.documents.issuing import Draft, issue
from sap.documents.mail.services import notify_party
from sap.documents.models import Document
from sap.documents.wording import amount
from sap.ledger.services import Leg
from sap.registry.models import Party

NOTICE = "notice"


@dataclass(frozen=True)
class Letter:
    key: str
    party: Party
    day: date
    subject: str
    article: str
    paragraphs: Sequence[str]
    headline: tuple[str, Cents] | None = None
    pay_with: str = ""  # the reference to quote on a transfer to the operator; `OWN_REFERENCE` for the letter's
    lines: Sequence[tuple[str, Cents]] = ()  # a calculation, whose last line is the result
    addressee: Sequence[str] = ()  # where it is not the party
    kind: str = NOTICE
    # A letter that moves money:
    total: Cents = 0
    due: date | None = None
    legs: Sequence[Leg] = ()

    def draft(self) -> Draft:
        content = {
            "subject": self.subject,
            "article": self.article,
            "paragraphs": list(self.paragraphs),
            "headline": list(self.headline or ()),
            "pay_with": self.pay_with,
            "calculation": [list(line) for line in self.lines],
            "addressee": list(self.addressee),
        }
        period = month_of(self.day)
        return Draft(self.key, self.kind, self.party, period, self.day, content, self.total, self.due, self.legs)


OWN_REFERENCE = "own"


def eur(cents: Cents) -> str:
    return f"EUR {amount(cents)}"


def send_letters(letters: Sequence[Letter], *, mail: bool = True) -> list[Document]:
    documents = issue([letter.draft() for letter in letters], notify=False)
    for letter, document in zip(letters, documents, strict=True) if mail else ():
        headline = [f"{letter.headline[0]}: {eur(letter.headline[1])}"] if letter.headline else []
        body = "\n\n".join([*headline, *letter.paragraphs, document.content["issuer"]["name"]])
        notify_party(letter.party, f"{letter.subject} ({document})", body, key=letter.key, document=document)
    return documents


def send_letter(letter: Letter, *, mail: bool = True) -> Document:
    return send_letters([letter], mail=mail)[0]
