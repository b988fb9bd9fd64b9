"""Building the demo: an invented market's files, run through history while the apps' scenes play."""

from collections.abc import Callable
from datetime import date, timedelta
from io import StringIO
from pathlib import Path

from django.core.management import call_command

from sap.core.errors import Refusal
from sap.core.market_time import ONE_DAY, add_months, midnight, stamp
from sap.demo.invented import invent, write_tables
from sap.demo.invented.delivery import add_capped_outage
from sap.demo.invented.plan import Tables, europe_plan, last_billed_delivery_month, small_plan
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.loader import load_files
from sap.files.reading import blobs_at


def build(size: str, stage: Stage, folder: Path, progress: Callable[[str], None]) -> None:
    today = stage.today
    billed = last_billed_delivery_month(today)
    if size == "europe":
        tables = invent(europe_plan(billed, today - ONE_DAY))
        scenes = [scene for scene in SCENES if scene.always]
    else:
        tables = invent(small_plan(today))
        add_capped_outage(tables, date(add_months(billed, 1).year - 1, 11, 1))
        earlier = add_months(billed, -3)
        scenes = [
            *SCENES,
            Scene("a price correction", _correct_price(earlier, folder), (today - add_months(earlier, 2)).days),
            Scene("a price correction that waits", _correct_price(billed, folder)),
        ]
    progress(f"Loading an invented market from {folder / 'market'}")
    _load(tables, folder / "market")
    for scene in sorted(scenes, key=lambda scene: -scene.days_ago):
        _run(today - timedelta(scene.days_ago))
        progress(f"  {scene.name}")
        scene.play(stage)
    _run(today - ONE_DAY)


def _load(tables: Tables, folder: Path) -> None:
    write_tables(tables, folder)
    if problems := load_files(blobs_at([folder])).problems:
        raise Refusal(problems)


def _run(until: date) -> None:
    call_command("run", f"--until={until}", "--approve", "--no-pdf", stdout=StringIO())


def _correct_price(month: date, folder: Path) -> Callable[[Stage], None]:
    start = midnight(month.replace(day=21)) + timedelta(hours=17)
    row = {"zone": "FR", "start": stamp(start), "end": stamp(start + timedelta(hours=3)), "price": "212.40"}
    return lambda _: _load(Tables(list, prices=[row]), folder / f"correction-{month:%Y-%m}")
