"""Invoice PDFs against bare WeasyPrint on the same HTML, and on two cores against one."""

import gc
import os
import tempfile
import time
from pathlib import Path

import django

PARTICIPANTS, DIRECTIONS, COMPARED = 40, 20, 12
CASH = {"form": "cash", "amount": 90_000_000, "received": "2024-12-02"}


def issue_invoices():
    """Each participant wins 20 directions of a yearly product, so its first invoice has 40 lines."""
    from tests.markets import FIRST_INVOICE, Market
    from tests.routes.world import company

    def table(rows):
        return "\n".join([",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)])

    zones = ["AT", "BE", "CZ", "DE", "HR", "HU", "NL", "PL", "RO", "SI"][: DIRECTIONS // 2]
    codes = [f"B{n:02}" for n in range(PARTICIPANTS)]
    directions = [pair for zone in zones for pair in ((zone, "FR"), ("FR", zone))]
    market = Market()
    market.load_paths(FIRST_INVOICE / "operator.csv")
    market.load(
        participants=table([{"participant": code, **company(code, f"Černý {code}")} for code in codes]),
        borders=table(
            [{"border": f"{z}-FR", "zone_a": z, "zone_b": "FR", "right": "FTR", "cap": "none"} for z in zones]
        ),
        collateral=table([{"collateral": code, "participant": code, **CASH} for code in codes]),
        auctions="auction,method,first_day,last_day,bidding_opens,bidding_closes\n"
        "Y25,external,2025-01-01,2025-12-31,2024-12-16,2024-12-18",
        awards=table(
            [
                {"auction": "Y25", "participant": code, "from": a, "to": b, "mw": 1 + n, "price": "3.17"}
                for n, code in enumerate(codes)
                for a, b in directions
            ]
        ),
    )
    market.run("2025-01-15")


def cpu_seconds(work, *arguments):
    gc.collect()  # so that neither side pays for the other's garbage
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def against_weasyprint():
    """CPU seconds for each PDF, taken in turns. The bare one is given fonts and stylesheet ready-made too."""
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration

    from sap.documents.models import Document
    from sap.documents.pdf import stylesheet
    from sap.documents.storage import store_file
    from settlement.invoicing.printing.renderers import invoice_html

    fonts, fetcher = FontConfiguration(), weasyprint.URLFetcher(allowed_protocols=["file"])
    css = weasyprint.CSS(string=stylesheet(), font_config=fonts, url_fetcher=fetcher)

    def bare(html):
        weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(stylesheets=[css], font_config=fonts)

    times = []
    for document in Document.objects.order_by("position")[: COMPARED + 1]:
        times.append((cpu_seconds(bare, invoice_html(document)), cpu_seconds(store_file, document.number, "pdf")))
    return [sum(column) / COMPARED for column in zip(*times[1:], strict=True)]  # the first warms both up


def seconds_for_all(processes):
    from django.conf import settings

    from sap.database.guards import drop_guards
    from sap.documents.models import StoredFile
    from sap.documents.storage import store_missing

    drop_guards()
    StoredFile.objects.all().delete()
    settings.SAP_PROCESSES, start = processes, time.perf_counter()
    assert store_missing() == PARTICIPANTS
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SAP_HOME=str(Path(home)), DJANGO_SETTINGS_MODULE="sap.settings")
        for name in (
            "DATABASE_URL",
            "SAP_BROKER_URL",
            "CELERY_BROKER_URL",
            "SAP_STORAGE_BACKEND",
            "SAP_STORAGE_OPTIONS",
        ):
            os.environ.pop(name, None)
        django.setup()
        from sap.operations.schema import ensure_schema

        ensure_schema()
        issue_invoices()
        bare, ours = against_weasyprint()
        print(f"An invoice of {2 * DIRECTIONS} lines: bare WeasyPrint {bare:.3f} s; with XML, stored {ours:.3f} s")
        print(f"  {ours / bare:.2f} times bare WeasyPrint (target: at most 1.2)")
        one, two = seconds_for_all(1), seconds_for_all(2)
        print(f"{PARTICIPANTS} invoices: one core {one:.1f} s, two cores {two:.1f} s")
        print(f"  {one / two:.2f} times faster on two cores (target: at least 1.7)")


if __name__ == "__main__":
    main()
