"""XLSX and ODS, streamed through the safe XML parser.

The fast libraries for these formats return 0.17 for a cell that shows 17% and nothing for one that shows #N/A, and lay
a sheet out in memory before its size can be checked.
"""

from zipfile import ZipFile

from sap.files.reading.limits import Allowance
from sap.files.reading.workbooks import ods, xlsx
from sap.files.sheets import Grid


def worksheets(archive: ZipFile, file: str, allowance: Allowance) -> list[Grid] | None:
    """The sheets that hold anything, or None if the archive is no workbook."""
    names = archive.namelist()
    if xlsx.WORKBOOK in names:
        return xlsx.read(archive, file, allowance)
    if ods.CONTENT in names and "mimetype" in names:
        return ods.read(archive, file, allowance)
    return None
