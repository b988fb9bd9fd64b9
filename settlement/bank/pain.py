"""Writing ISO 20022 pain.001 credit transfer files, to the SEPA rules."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from importlib.resources import files
from typing import NamedTuple

from anyascii import anyascii

from sap.core.money import Cents

SCHEMA = "pain.001.001.09"
MOST = 999_999_999_99  # in one SEPA transfer
NOT_SEPA = re.compile(r"[^A-Za-z0-9/?:().,'+ -]")


class Holder(NamedTuple):
    name: str
    iban: str
    bic: str = ""
    city: str = ""
    country: str = ""


class Transfer(NamedTuple):
    end_to_end: str
    to: Holder
    amount: Cents
    text: str


def sepa_text(text: str, length: int) -> str:
    """In the Latin characters that every bank takes. Other scripts are transliterated."""
    latin = NOT_SEPA.sub(" ", anyascii(text).replace("&", "+").replace('"', "'"))
    return " ".join(re.sub("/+", "/", latin).split())[:length].strip(" /")


def _holder(holder: Holder) -> dict[str, object]:
    fields: dict[str, object] = {"name": sepa_text(holder.name, 70) or "NOTPROVIDED", "IBAN": holder.iban}
    if holder.bic:
        fields["BIC"] = holder.bic
    if (town := sepa_text(holder.city, 35)) and holder.country:
        fields["address"] = {"town": town, "country": holder.country}
    return fields


def credit_transfers(identifier: str, debtor: Holder, transfers: Sequence[Transfer], day: date, now: datetime) -> str:
    """Checked against the schema. The identifier is the message's, by which a bank refuses a second upload."""
    from lxml import etree
    from sepaxml import SepaTransfer

    message = SepaTransfer({**_holder(debtor), "currency": "EUR", "batch": True}, SCHEMA, clean=False)
    for transfer in transfers:
        terms = {"amount": transfer.amount, "execution_date": day, "endtoend_id": transfer.end_to_end}
        message.add_payment({**_holder(transfer.to), **terms, "description": sepa_text(transfer.text, 140)})
    root = etree.fromstring(message.export(validate=False))
    # The library draws its identifiers at random, reads the clock, and asks for one debit for the whole file.
    fixed = {"MsgId": identifier, "PmtInfId": identifier, "CreDtTm": now.isoformat(timespec="seconds")}
    for name, text in {**fixed, "BtchBookg": "false"}.items():
        next(root.iter(f"{{*}}{name}")).text = text
    agent = next(root.iter("{*}FinInstnId"))
    if not len(agent):
        space = agent.tag.removesuffix("FinInstnId")
        etree.SubElement(etree.SubElement(agent, f"{space}Othr"), f"{space}Id").text = "NOTPROVIDED"
    data = etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
    schema = etree.parse(str(files("sepaxml") / "schemas" / f"{SCHEMA}.xsd"))
    etree.XMLSchema(schema).assertValid(root)
    return data.decode()
