"""A month at Europe's size: python -m tests.benchmarks.europe [stages] [delivery] [scale] [history] [--case FOLDER]

Without --case the month is invented. A case's month must be January 2026. Times are wall-clock seconds.
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from datetime import date
from decimal import Decimal
from operator import truediv
from pathlib import Path
from statistics import median

from sap.core.market_time import ONE_DAY, add_months
from sap.core.money import round_cents
from sap.core.working_days import WorkingDays
from sap.demo.invented import invent, write_tables
from sap.demo.invented.plan import europe_plan
from settlement.compensation.rules.delivery import deliver
from tests.benchmarks.without_database import Month, quarter
from tests.installations import ROOT, Installation
from tests.reference import earned_hour_by_hour

JANUARY, UNTIL = (date(2026, 1, 1), date(2026, 1, 31)), "2026-02-28"


def invented(folder, *days, **size):
    write_tables(invent(europe_plan(*(days or JANUARY), **size)), folder)
    return folder


def measure(process):
    """Seconds, and peak megabytes."""
    started = time.perf_counter()
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, process.args
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def through_the_product(inputs, home):
    steps = {
        "load": ("load", inputs),
        "run": ("run", "--until", UNTIL, "--approve", "--no-pdf"),
        "verify": ("verify",),
        "export": ("export", home / "export", "--no-pdf"),
    }
    return {name: measure(Installation(home).start(*step, stdout=subprocess.DEVNULL)) for name, step in steps.items()}


def stages(scratch, inputs):
    script = [sys.executable, "-m", "tests.benchmarks.without_database", inputs, scratch / "lines.csv"]
    baseline = median(measure(subprocess.Popen(script, cwd=ROOT))[0] for _ in range(3))
    runs = [through_the_product(inputs, scratch / f"stages{n}") for n in range(3)]
    seconds = {name: median(run[name][0] for run in runs) for name in runs[0]}
    for name, taken in seconds.items():
        print(f"{name:<8} {taken:5.1f} s  {runs[0][name][1]:4.0f} MB")
    ours = sorted(row[1:9] for row in csv.reader((scratch / "stages0/export/lines.csv").read_text().splitlines()[1:]))
    assert ours == sorted(csv.reader((scratch / "lines.csv").read_text().splitlines())), "the lines differ"
    total = sum(seconds.values())
    print(f"All stages {total:.1f} s; without a database {baseline:.2f} s: {total / baseline:.1f} times.")


def delivery(scratch, inputs):
    month = Month(inputs)
    month.clear()
    month.follow()
    prices = defaultdict(dict)
    for row in month.tables["prices"]:
        price = None if row["price"] == "none" else Decimal(row["price"])
        prices[row["zone"]] |= dict.fromkeys(range(quarter(row["start"]), quarter(row["end"])), price)
    times = []
    for _ in range(5):
        markets, started = month.markets(), time.perf_counter()
        earned = [row for rights in month.rights.values() for row in deliver(month.hours, rights, markets)]
        times.append(time.perf_counter() - started)
    started = time.perf_counter()
    plain = [
        earned_hour_by_hour(facts, month.hours, prices[way.from_zone], prices[way.to_zone])
        for rights in month.rights.values()
        for way, facts in rights.items()
    ]
    loop = time.perf_counter() - started
    free = sum(round_cents(100 * exact) for amounts in plain for key, exact in amounts.items() if key[1] == "free")
    assert free == sum(row.amount for row in earned if row.kind in ("uiosi", "ftr")), "the remuneration differs"
    print(f"Delivery month {median(times):.3f} s; plain loop {loop:.1f} s: {loop / median(times):.0f} times faster.")


def scale(scratch, inputs):
    totals = []
    for factor in (1, 10):
        inputs = invented(scratch / f"input{factor}", participants=430 * factor, bidders=60 * factor)
        seconds, megabytes = zip(*through_the_product(inputs, scratch / f"scale{factor}").values(), strict=True)
        totals.append((sum(seconds), max(megabytes)))
        print(f"{430 * factor:5} participants: {sum(seconds):.1f} s, {max(megabytes):.0f} MB")
    print(
        "Ten times the participants: {:.1f} times the time, {:.1f} times the memory.".format(
            *map(truediv, *totals[::-1])
        )
    )


def history(scratch, inputs):
    """The invoice day that settles the first month against that which settles the 24th, three times each."""
    first, calendar, sap = date(2023, 3, 1), WorkingDays(), Installation(scratch / "history")
    sap.sap("load", invented(scratch / "input24", first, add_months(first, 26) - ONE_DAY, participants=215, borders=15))
    seconds = []
    for count in (1, 24):
        day = calendar.invoice_day(add_months(first, count))
        sap.sap("run", "--until", day - ONE_DAY, "--approve", "--no-pdf")
        times = []
        for attempt in range(3):
            subprocess.run(["cp", "-r", sap.home, copy := scratch / f"copy{count}-{attempt}"], check=True)
            os.sync()
            closing = Installation(copy).start(
                "run", "--until", day, "--approve", "--no-pdf", stdout=subprocess.DEVNULL
            )
            times.append(measure(closing)[0])
        seconds.append(median(times))
    print(f"Closing month 1 {seconds[0]:.2f} s; month 24 {seconds[1]:.2f} s: {seconds[1] / seconds[0]:.2f} times.")


def main():
    parts = {part.__name__: part for part in (stages, delivery, scale, history)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--case", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        inputs = options.case.absolute() if options.case else invented(Path(folder, "input"))
        for name in options.parts:
            parts[name](Path(folder), inputs)


if __name__ == "__main__":
    main()
