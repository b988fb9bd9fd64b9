"""A small invented market for tests, driven as a user would: by loading tables and running days."""

import csv
import io
from datetime import UTC, date, datetime
from pathlib import Path
from textwrap import dedent

from sap.audits import verify
from sap.core.csv_writing import write_csv
from sap.core.errors import Refusal
from sap.files.declarations import EXPORTS
from sap.files.loader import load_files
from sap.files.reading import blobs_at
from sap.files.sheets import Blob
from settlement.cycle.services.running import run_until

FIRST_INVOICE = Path(__file__).parent / "data" / "first-invoice"
PARTIES = ("operator", "participants", "tsos", "borders", "border_shares")
NOW = datetime(2026, 12, 1, 12, tzinfo=UTC)


class Market:
    """Participants P01 (17% VAT) to P04 (withholds 20%); DE-FR with FTRs, shared by AMPRION, TRANSNETBW and RTE."""

    def load_parties(self):
        return self.load_paths(*(FIRST_INVOICE / f"{name}.csv" for name in PARTIES))

    def load_first_invoice(self):
        """The parties with ample cash, the yearly auction DE-FR-Y-2025, and prices for January 2025.

        P01 wins 65 MW, and P02 and P04 17 each, at 3.17. France is 10.01 dearer for the first ten days.
        """
        return self.load_paths(FIRST_INVOICE)

    def load_paths(self, *paths):
        return self._stored(load_files(blobs_at(paths)))

    def load(self, *, user=None, **tables):
        """Each table as CSV text. Raises Refusal."""
        return self._stored(self.try_load(user=user, **tables))

    def try_load(self, *, user=None, dry_run=False, **tables):
        blobs = [Blob(f"{name}.csv", dedent(text).strip().encode() + b"\n") for name, text in tables.items()]
        return load_files(blobs, user=user, dry_run=dry_run)

    def _stored(self, report):
        if report.problems:
            raise Refusal(report.problems)
        return report

    def run(self, until, *, approve=True, now=NOW):
        return run_until(date.fromisoformat(until), now, approve=approve)

    def table(self, name, **where):
        """The rows of an output table, as dictionaries of text."""
        export = next(export for export in EXPORTS if export.name == name)
        text = io.StringIO()
        write_csv(text, export.columns, export.rows())
        rows = csv.DictReader(io.StringIO(text.getvalue()))
        return [row for row in rows if all(row[column] == value for column, value in where.items())]

    def cells(self, name, columns, **where):
        """Some columns of an output table, as sorted lines such as "P01,-156156.00"."""
        return sorted(",".join(row[column] for column in columns.split()) for row in self.table(name, **where))

    def findings(self):
        """What `sap verify` objects to."""
        return [finding for findings in verify().values() for finding in findings]
