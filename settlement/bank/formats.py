from functools import partial

from sap.core.money import plain
from sap.files.declarations import FORMATS
from sap.files.sheets import Blob, FileFormat, Reading, ReadOptions
from settlement.bank.camt import BankStatement, is_statement, read_statements
from settlement.bank.services.statements import faults_of, take_in


def _figures(statement: BankStatement) -> str:
    entries = f"{statement.entries} entr{'y' if statement.entries == 1 else 'ies'}"
    if len(statement.movements) > statement.entries:
        entries += f" ({len(statement.movements)} transfers)"
    if statement.unbooked:
        entries += f", and {statement.unbooked} not yet booked by the bank and left out"
    return (
        f"{statement.file}: statement {statement.identifier} of {statement.date}, account {statement.account}, "
        f"{' and '.join(statement.currencies) or 'no currency stated'}: "
        f"opening {plain(statement.opening)}, closing {plain(statement.closing)}, {entries}."
    )


def read(blob: Blob, options: ReadOptions, reading: Reading) -> None:
    for statement in read_statements(blob):
        reading.notes.append(_figures(statement))
        if faults := list(faults_of(statement)):
            reading.problems += faults
        else:
            reading.actions.append(partial(take_in, statement))


FORMATS.add(FileFormat("camt.053", "ISO 20022 bank statements, versions 02 to 08.", is_statement, read))
