"""Reading a month of Europe's prices in several forms, against the standard library on the clean file."""

import csv
import io
import os
import time
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import django

ROWS, ZONES, ROUNDS = 115_000, 39, 3


def best_time(work):
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from sap.files.reading import read_blobs
    from sap.files.reading.notation import notation_of
    from sap.files.sheets import Blob, Layout, ReadOptions
    from tests.saved_files import as_csv, as_xlsx

    header, first, quarter = ["zone", "start", "end", "price"], datetime(2025, 1, 1, tzinfo=UTC), timedelta(minutes=15)
    starts = ((first + quarter * (n // ZONES)).replace(tzinfo=None) for n in range(ROWS))
    rows = [(f"Z{n % ZONES}", at, at + quarter, Decimal(n * 7919 % 20_000).scaleb(-2)) for n, at in enumerate(starts)]

    def written(times, mark):
        return [header, *((z, f"{a:{times}}", f"{b:{times}}", str(p).replace(".", mark)) for z, a, b, p in rows)]

    clean = as_csv(written("%Y-%m-%dT%H:%M", ".")).encode()
    forms = {
        "clean CSV": clean,
        "UTF-16, semicolons, 31.01.2025, decimal commas": as_csv(written("%d.%m.%Y %H:%M", ","), ";").encode("utf-16"),
        "XLSX": as_xlsx({"prices": [header, *rows]}),
    }

    def baseline():
        _, *body = csv.reader(io.StringIO(clean.decode()))
        return [(z, datetime.fromisoformat(a), datetime.fromisoformat(b), Decimal(p)) for z, a, b, p in body]

    def product(data):
        layouts = {"prices": Layout(frozenset(header), frozenset())}
        (sheet,) = read_blobs([Blob("prices", data)], layouts, [], ReadOptions()).sheets
        read = notation_of(sheet, ["price"], ["start", "end"], ReadOptions())
        return [(read.text(z), read.instant(a), read.instant(b), read.number(p)) for _, (z, a, b, p) in sheet.rows]

    base = best_time(baseline)
    print(f"{ROWS:,} rows; csv, fromisoformat and Decimal with no checks: {base:.2f} s of CPU")
    for name, data in forms.items():
        seconds = best_time(lambda data=data: product(data))
        print(f"{name}: {seconds:.2f} s, {seconds / base:.1f} times the baseline")


if __name__ == "__main__":
    main()
