"""The formats of other market systems that `sap load` takes."""

from clearing.exchange import domain
from sap.files.declarations import FORMATS
from sap.files.sheets import FileFormat, SheetFormat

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
