"""Reading ISO 20022 camt.053 bank statements, versions 02 to 08.

Real files often break their schema and are right all the same, so only what booking needs is demanded.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from sap.core.money import Cents, to_cents
from sap.files.reading.encodings import opening
from sap.files.reading.xml import Element, children, line_of, local_name, parse_xml, refusal_at, root_name, text_at
from sap.files.sheets import Blob

AMOUNT = re.compile(r"\+?(?:\d{1,13}(?:\.\d{0,2}0*)?|\.\d{1,2}0*)", re.ASCII)
DAY = re.compile(r"(?:19|20)\d\d-\d\d-\d\d(?![^TZ+ -])", re.ASCII)
OPENING, CLOSING, INTERIM = ("OPBD", "PRCD"), ("CLBD",), "ITBD"  # a page of a longer statement has interim balances
PART_AMOUNTS = ("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")
NOT_STATEMENTS = {"BkToCstmrAcctRpt": "an intraday report (camt.052)", "BkToCstmrDbtCdtNtfctn": "a notice (camt.054)"}
AGAIN = "Download the statement from the bank again."


@dataclass(frozen=True)
class Movement:
    """One transfer: an entry, or a part of a batch."""

    date: date
    amount: Cents  # positive when money comes in
    bank_reference: str = ""
    batch: str = ""  # the id of the payment file or block that it belongs to
    end_to_end: str = ""
    name: str = ""
    iban: str = ""
    text: str = ""
    is_return: bool = False
    is_batch: bool = False  # of several transfers, which the bank has not itemised


@dataclass(frozen=True)
class BankStatement:
    file: str
    line: int
    identifier: str
    page: str
    account: str
    currencies: tuple[str, ...]
    opening: Cents
    closing: Cents
    date: date  # of the closing balance
    entries: int
    unbooked: int  # pending or for information, and so in no balance
    movements: tuple[Movement, ...]

    @property
    def reached(self) -> Cents:
        return self.opening + sum(movement.amount for movement in self.movements)


def is_statement(blob: Blob) -> bool:
    """Banks may wrap the document in an envelope. Its siblings are recognised too, to be refused by name."""
    return bool(root_name(blob) and re.search(r"xsd:camt\.05[234]|BkToCstmrStmt", opening(blob)))


def read_statements(blob: Blob) -> list[BankStatement]:
    root = parse_xml(blob)
    for tag, what in NOT_STATEMENTS.items():
        if root.find(f".//{{*}}{tag}") is not None:
            raise refusal_at(root, blob.name, f"This is {what}, not a statement.", "Download camt.053 instead.")
    if not (statements := root.findall(".//{*}BkToCstmrStmt/{*}Stmt")):
        raise refusal_at(root, blob.name, "The file holds no statement.", AGAIN)
    return [_Reader(blob.name).statement(statement) for statement in statements]


def _first(element: Element, *paths: str) -> str:
    return next((" ".join(text.split()) for path in paths if (text := text_at(element, path))), "")


def _account(element: Element, path: str) -> str:
    return _first(element, f"{path}/Id/IBAN", f"{path}/Id/Othr/Id").replace(" ", "").upper()


def _is_booked(entry: Element) -> bool:
    return _first(entry, "Sts/Cd", "Sts").upper() not in ("PDNG", "INFO", "FUTR")


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.currencies: dict[str, None] = {}

    def statement(self, element: Element) -> BankStatement:
        identifier, account = _first(element, "Id"), _account(element, "Acct")
        if not identifier or not account:
            raise refusal_at(element, self.file, f"The statement has no {'account' if identifier else 'Id'}.", AGAIN)
        self.currencies.update(dict.fromkeys(_first(element, "Acct/Ccy").upper().split()))
        first, last = self._balances(element)
        opened, closed, day = self._signed(first), self._signed(last), self._day(last, "Dt")
        if day is None:
            raise refusal_at(last, self.file, "The closing balance has no date.", AGAIN)
        entries = children(element, "Ntry")
        booked = [entry for entry in entries if _is_booked(entry)]
        movements = tuple(movement for entry in booked for movement in self._movements(entry, day))
        head = (self.file, line_of(element), identifier, _first(element, "StmtPgntn/PgNb"), account)
        return BankStatement(
            *head, tuple(self.currencies), opened, closed, day, len(booked), len(entries) - len(booked), movements
        )

    def _balances(self, statement: Element) -> tuple[Element, Element]:
        kinds: dict[str, list[Element]] = {}
        for balance in children(statement, "Bal"):
            kinds.setdefault(_first(balance, "Tp/CdOrPrtry/Cd").upper(), []).append(balance)
        interim = kinds.get(INTERIM, [])
        found = []
        for name, codes, end in (("opening", OPENING, 0), ("closing", CLOSING, -1)):
            if stated := next((kinds[code] for code in codes if code in kinds), []):
                found.append(stated[end])
            elif interim:
                found.append(interim.pop(end))
            else:
                raise refusal_at(statement, self.file, f"The statement has no {name} balance ({codes[0]}).", AGAIN)
        return found[0], found[1]

    def _signed(self, element: Element) -> Cents:
        """A reversal keeps the sign that is written. Only a balance may leave it out, and is then a credit."""
        amounts, side = children(element, "Amt"), _first(element, "CdtDbtInd").upper()
        what = "balance" if local_name(element) == "Bal" else "entry"
        if len(amounts) != 1 or not AMOUNT.fullmatch(text := (amounts[0].text or "").strip()):
            stated = " and ".join(f"'{(amount.text or '').strip()[:40]}'" for amount in amounts) or "nothing"
            cause = f"The {what} needs one amount such as 1234.50, with no sign, but has {stated}."
            raise refusal_at(element, self.file, cause, AGAIN)
        if side not in ("CRDT", "DBIT") and (side or what == "entry"):
            raise refusal_at(element, self.file, f"The {what} is marked neither CRDT nor DBIT.", AGAIN)
        self.currencies.update(dict.fromkeys(amounts[0].get("Ccy", "").upper().split()))
        return -to_cents(text) if side == "DBIT" else to_cents(text)

    def _day(self, element: Element, path: str) -> date | None:
        """As the bank's own calendar has it."""
        if not (text := _first(element, f"{path}/Dt", f"{path}/DtTm")):
            return None
        try:
            return date.fromisoformat(text[:10] if DAY.match(text) else "")
        except ValueError:
            raise refusal_at(element, self.file, f"'{text[:40]}' is not a date such as 2025-01-31.", AGAIN) from None

    def _movements(self, entry: Element, statement_day: date) -> Iterator[Movement]:
        whole = Movement(
            self._day(entry, "BookgDt") or self._day(entry, "ValDt") or statement_day,
            self._signed(entry),
            _first(entry, "AcctSvcrRef", "NtryRef"),
            _first(entry, "NtryDtls/Btch/PmtInfId", "NtryDtls/Btch/MsgId"),
            text=_first(entry, "AddtlNtryInf"),
            is_return=_first(entry, "RvslInd").lower() in ("true", "1") or _is_return(entry),
        )
        details = children(entry, "NtryDtls/TxDtls")
        amounts = [_part_amount(part, whole.amount, entry) for part in details]
        if len(details) <= 1 and _first(entry, "NtryDtls/Btch/NbOfTxs") in ("", "1"):
            parts = [_detailed(whole, details[0], whole.amount) if details else whole]
        elif len(details) > 1 and all(amounts) and sum(amounts) == whole.amount:
            parts = [_detailed(whole, *part) for part in zip(details, amounts, strict=True)]
        else:
            told = "; ".join(filter(None, (whole.text, *map(_remittance, details))))
            parts = [replace(whole, text=told, is_batch=True)]
        yield from (part for part in parts if part.amount)


def _is_return(element: Element) -> bool:
    return bool(children(element, "RtrInf")) or _first(element, "BkTxCd/Domn/Fmly/SubFmlyCd") == "RRTN"


def _part_amount(part: Element, whole: Cents, entry: Element) -> Cents:
    """Zero where the part has no amount in the entry's currency."""
    currency = children(entry, "Amt")[0].get("Ccy")
    for amount in (amount for path in PART_AMOUNTS for amount in children(part, path)):
        if amount.get("Ccy", currency) == currency and AMOUNT.fullmatch(text := (amount.text or "").strip()):
            side = _first(part, "CdtDbtInd").upper()
            return -to_cents(text) if side == "DBIT" or (not side and whole < 0) else to_cents(text)
    return 0


def _remittance(part: Element) -> str:
    paths = ("RmtInf/Strd/CdtrRefInf/Ref", "RmtInf/Strd/RfrdDocInf/Nb", "RmtInf/Ustrd", "RmtInf/Strd/AddtlRmtInf")
    return " ".join(word for path in paths for found in children(part, path) for word in (found.text or "").split())


def _detailed(whole: Movement, part: Element, amount: Cents) -> Movement:
    returned = whole.is_return or _is_return(part)
    sides = ["Dbtr", "Cdtr"] if amount > 0 else ["Cdtr", "Dbtr"]
    # On a return, some banks keep the roles of the first transfer and some swap them.
    own = _account(next(part.iterancestors("{*}Stmt")), "Acct")
    if returned and _account(part, f"RltdPties/{sides[0]}Acct") in ("", own):
        sides.reverse()
    other, end_to_end = f"RltdPties/{sides[0]}", _first(part, "Refs/EndToEndId")
    return replace(
        whole,
        amount=amount,
        batch=_first(part, "Refs/PmtInfId") or whole.batch,
        end_to_end="" if end_to_end == "NOTPROVIDED" else end_to_end,
        name=_first(part, f"{other}/Nm", f"{other}/Pty/Nm"),
        iban=_account(part, f"{other}Acct"),
        text=_remittance(part) or _first(part, "AddtlTxInf") or whole.text,
        is_return=returned,
    )
