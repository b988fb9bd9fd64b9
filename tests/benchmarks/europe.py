"""A month at Europe's size: python -m tests.benchmarks.europe [stages] [delivery] [scale] [history] [--case FOLDER]

Without --case the month is invented. A case's month must be January 2026. Times are wall-clock seconds.
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from datetime import date
from decimal import Decimal
from multiprocessing import get_context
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

ATTEMPTS = 5  # taken in turns with the baseline, so that a drift in the machine's speed hits both
JANUARY, UNTIL = (date(2026, 1, 1), date(2026, 1, 31)), "2026-02-28"


def apart(work, *arguments):
    """In a process of its own: Linux counts a parent's memory in the peak of each command that it starts."""
    process = get_context("fork").Process(target=work, args=arguments)
    process.start()
    process.join()
    assert process.exitcode == 0


def invented(folder, *days, **size):
    apart(lambda: write_tables(invent(europe_plan(*(days or JANUARY), **size)), folder))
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
    baselines, runs = [], []
    for attempt in range(ATTEMPTS):
        baselines.append(measure(subprocess.Popen(script, cwd=ROOT))[0])
        runs.append(through_the_product(inputs, scratch / f"stages{attempt}"))
    baseline = median(baselines)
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
    seconds, megabytes = (large / small for small, large in zip(*totals, strict=True))
    print(f"Ten times the participants: {seconds:.1f} times the time, {megabytes:.1f} times the memory.")


def history(scratch, inputs):
    """The invoice day that settles the first month against that which settles the 24th."""
    first, calendar, sap = date(2023, 3, 1), WorkingDays(), Installation(scratch / "history")
    sap.sap("load", invented(scratch / "input24", first, add_months(first, 26) - ONE_DAY, participants=215, borders=15))
    times = {calendar.invoice_day(add_months(first, count)): [] for count in (1, 24)}
    for day in times:
        sap.sap("run", "--until", day - ONE_DAY, "--approve", "--no-pdf")
        shutil.copytree(sap.home, scratch / f"before-{day}")
    for day in list(times) * ATTEMPTS:
        copy = Installation(shutil.copytree(scratch / f"before-{day}", scratch / "copy"))
        os.sync()
        closing = copy.start("run", "--until", day, "--approve", "--no-pdf", stdout=subprocess.DEVNULL)
        times[day].append(measure(closing)[0])
        shutil.rmtree(copy.home)
    seconds = [median(taken) for taken in times.values()]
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
            apart(parts[name], Path(folder), inputs)


if __name__ == "__main__":
    main()
