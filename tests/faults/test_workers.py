"""PostgreSQL, Redis and two real Celery workers give the same tables as the embedded run, also under faults."""

import json
from collections import Counter
from contextlib import ExitStack
from types import SimpleNamespace

import psycopg
import pytest
from celery import Celery

from tests.installations import Installation, kill, redis_server, wait_until

pytestmark = pytest.mark.services
SETTLE, RENDER = "settlement.compensation.services.delivery.settle_border", "sap.documents.storage.store_file"


@pytest.fixture
def cluster(tmp_path, postgres, month):
    with ExitStack() as stack:
        redis, url = stack.enter_context(redis_server())
        installation = Installation(
            tmp_path / "home", DATABASE_URL=postgres, SAP_BROKER_URL=url, SAP_LOG_LEVEL="INFO", SAP_WORKER_PATIENCE=20
        )
        installation.sap(*month.load)
        logs = [tmp_path / f"{name}.log" for name in ("one", "two")]
        workers = [
            stack.enter_context(installation.running("worker", "--concurrency=1", f"--name={log.stem}", log=log))
            for log in logs
        ]
        wait_until(lambda: all("ready" in log.read_text() for log in logs))

        def done(log):
            events = (json.loads(line) for line in log.read_text().split("\n")[:-1] if line.startswith("{"))
            return Counter(event["task"] for event in events if event["event"] == "task done")

        def count(query):
            with psycopg.connect(postgres) as database:
                return database.execute(f"SELECT count(*) FROM {query}").fetchone()[0]

        yield SimpleNamespace(
            installation=installation,
            redis=redis,
            url=url,
            workers=workers,
            done=lambda: [done(log) for log in logs],
            count=count,
        )


def all_rendered(cluster):
    printed = cluster.count("documents_document WHERE kind IN ('invoice', 'statement')")
    return printed and cluster.count("documents_storedfile WHERE path ~ '/(INV|ST)-.*pdf'") == printed


def test_a_month_through_two_workers(cluster, month):
    assert "working locally" not in cluster.installation.sap(*month.run_and_render)
    one, two = cluster.done()
    assert (one + two)[SETTLE] == 3
    assert one[RENDER] and two[RENDER] and all_rendered(cluster)
    assert cluster.installation.books() == month.books


@pytest.mark.parametrize("victim", ["a worker", "Redis"])
def test_a_part_is_killed_while_rendering(cluster, month, victim):
    process = cluster.installation.start(*month.run_and_render)
    wait_until(lambda: cluster.done()[0][RENDER])
    kill(cluster.redis if victim == "Redis" else cluster.workers[0])
    output = process.communicate(timeout=600)[0]
    assert process.returncode == 0, output
    assert all_rendered(cluster)
    assert cluster.installation.books() == month.books


def test_without_redis_the_work_is_done_locally(cluster, month):
    kill(cluster.redis)
    assert "working locally" in cluster.installation.sap(*month.run)
    assert cluster.installation.books() == month.books


def test_a_task_delivered_twice_stores_one_file(cluster, month):
    cluster.installation.sap(*month.run)
    with Celery(broker=cluster.url, set_as_current=False) as app:
        for _ in range(2):
            app.send_task("sap.call", [RENDER, ["INV-2025-000001", "pdf"]], ignore_result=True)
    wait_until(lambda: sum(done[RENDER] for done in cluster.done()) == 2)
    assert cluster.count("documents_storedfile") == len(list(cluster.installation.home.rglob("*.pdf"))) == 1
    assert cluster.installation.books() == month.books


def test_beat_schedules_a_daily_run_that_approves_nothing(cluster, tmp_path):
    with cluster.installation.running("beat", log=tmp_path / "beat.log"):
        wait_until(lambda: "beat: Starting" in (tmp_path / "beat.log").read_text())
    send = (
        "from sap.operations.broker import app; entry = app.conf.beat_schedule['daily run'];"
        "app.send_task(entry['task'], entry['args'])"
    )
    cluster.installation.sap("shell", "-c", send)
    wait_until(lambda: cluster.count("registry_marketclock WHERE waiting_for LIKE '%draft billing month%'"))
    assert cluster.count("documents_document") == 0
