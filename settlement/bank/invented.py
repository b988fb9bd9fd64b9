"""A camt.053 statement as a bank would send it, for the demo and the tests."""

from collections.abc import Sequence
from datetime import date
from xml.sax.saxutils import escape

from sap.core.money import Cents, plain
from settlement.bank.camt import Movement


def _amount(cents: Cents) -> str:
    return f'<Amt Ccy="EUR">{plain(abs(cents))}</Amt><CdtDbtInd>{"DBIT" if cents < 0 else "CRDT"}</CdtDbtInd>'


def _balance(kind: str, cents: Cents, day: date) -> str:
    return f"<Bal><Tp><CdOrPrtry><Cd>{kind}</Cd></CdOrPrtry></Tp>{_amount(cents)}<Dt><Dt>{day}</Dt></Dt></Bal>"


def _optional(path: str, text: str) -> str:
    names = path.split("/")
    return "".join([*(f"<{n}>" for n in names), escape(text), *(f"</{n}>" for n in reversed(names))]) if text else ""


def _entry(line: Movement) -> str:
    side = "Dbtr" if line.amount > 0 else "Cdtr"
    details = (
        f"<Refs>{_optional('PmtInfId', line.batch)}{_optional('EndToEndId', line.end_to_end or 'NOTPROVIDED')}</Refs>"
        f"<RltdPties>{_optional(f'{side}/Pty/Nm', line.name)}{_optional(f'{side}Acct/Id/IBAN', line.iban)}</RltdPties>"
        f"{_optional('RmtInf/Ustrd', line.text)}{_optional('RtrInf/Rsn/Cd', 'MS03' * line.is_return)}"
    )
    return (
        f"<Ntry>{_amount(line.amount)}<Sts><Cd>BOOK</Cd></Sts><BookgDt><Dt>{line.date}</Dt></BookgDt>"
        f"{_optional('AcctSvcrRef', line.bank_reference)}<BkTxCd/>"
        f"<NtryDtls><TxDtls>{details}</TxDtls></NtryDtls></Ntry>"
    )


def invented_statement(identifier: str, iban: str, opening: Cents, movements: Sequence[Movement]) -> bytes:
    day, closing = max(line.date for line in movements), opening + sum(line.amount for line in movements)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08"><BkToCstmrStmt>',
        f"<GrpHdr><MsgId>{escape(identifier)}</MsgId><CreDtTm>{day}T22:00:00</CreDtTm></GrpHdr>",
        f"<Stmt><Id>{escape(identifier)}</Id><Acct><Id><IBAN>{iban}</IBAN></Id></Acct>",
        _balance("OPBD", opening, day),
        _balance("CLBD", closing, day),
        *map(_entry, movements),
        "</Stmt></BkToCstmrStmt></Document>",
    ]
    return "\n".join(lines).encode()
