"""The formats of other market systems that `sap load` takes."""

from clearing.exchange import domain
from clearing.exchange.cim.inbound import BID_DOCUMENT, SCHEDULE_DOCUMENT
from sap.core.errors import Refusal
from sap.files.context import LoadContext
from sap.files.declarations import FORMATS
from sap.files.reading.xml import root_name
from sap.files.sheets import Blob, FileFormat, Reading, ReadOptions, SheetFormat


def _read_message(blob: Blob, options: ReadOptions, reading: Reading) -> None:
    """After the tables, which may bring the document's auction and participant."""

    def take(context: LoadContext) -> None:
        from clearing.exchange.services.receiving import receive  # late, so that loading tables starts fast

        message = receive(blob, sender=None, user=context.load.user, now=context.now)
        if not message.accepted:
            raise Refusal(message.outcome)
        context.notes.append(f"{blob.name} is message {message.pk}: {message.outcome}")

    reading.actions.append(take)


FORMATS.add(
    SheetFormat(
        "JAO flow-based domain (table)",
        "A `ram` column and one PTDF column per hub, into the `cnecs` of the auction named with `--auction`.",
        domain.recognise_table,
        domain.read_table,
    )
)
FORMATS.add(
    FileFormat(
        "JAO flow-based domain (JSON)",
        "The publication tool's answer, or its list of rows, likewise.",
        domain.recognise_json,
        domain.read_json,
    )
)
FORMATS.add(
    FileFormat(
        "IEC 62325-451 bid and schedule documents",
        "Into `bids` and `nominations`, each archived with its acknowledgement; see [XML messages](messages.md).",
        lambda blob: root_name(blob) in (BID_DOCUMENT, SCHEDULE_DOCUMENT),
        _read_message,
    )
)
