"""Published price files, read as downloaded."""

from sap.files.declarations import FORMATS
from sap.files.sheets import FileFormat, SheetFormat
from settlement.prices.formats import a44, entsoe_csv, jao_results, smard

FORMATS.add(
    SheetFormat(
        "SMARD wholesale prices",
        "German or English, by the hour or quarter-hour, into `prices`.",
        smard.recognise,
        smard.read,
    )
)
FORMATS.add(
    SheetFormat(
        "ENTSO-E day-ahead price export",
        "The Transparency Platform's old and new exports, in the time zone that the header names, into `prices`.",
        entsoe_csv.recognise,
        entsoe_csv.read,
    )
)
FORMATS.add(
    FileFormat(
        "ENTSO-E price document (A44)",
        "The API's XML, with curve type A01 or A03, into `prices`.",
        a44.recognise,
        a44.read,
    )
)
FORMATS.add(
    FileFormat(
        "JAO daily auction results",
        "The JSON of `getauctions`, into `daily_prices`.",
        jao_results.recognise,
        jao_results.read,
    )
)
