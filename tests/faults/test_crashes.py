"""After any of these, `sap verify` holds, and a rerun ends with the books of an undisturbed run."""

import errno
import random
import resource
import time
from unittest.mock import patch

import psycopg
import pytest
from django.core.files.storage import default_storage

from sap.documents.models import Document, StoredFile
from sap.documents.storage import file_of
from tests.installations import Installation, kill, wait_until

pytestmark = pytest.mark.installation


def pdfs(installation):
    return list((installation.home / "documents").rglob("*.pdf"))


def test_kill_9_at_random_points_of_load_and_run(installation, month):
    chance, killed = random.Random(9), 0
    for step, seconds in zip((month.load, month.run), month.seconds, strict=True):
        for part in sorted(chance.uniform(0.3, 0.9) for _ in range(3)):
            process = installation.start(*step)
            time.sleep(part * seconds)
            killed += process.poll() is None
            kill(process)
            installation.sap("verify")
        installation.sap(*step)
    assert killed
    assert installation.books() == month.books


def test_kill_9_while_rendering(installation, month):
    installation.sap(*month.load)
    process = installation.start(*month.run_and_render)
    wait_until(lambda: len(pdfs(installation)) >= 2)
    kill(process)
    rendered = len(pdfs(installation))
    installation.sap("verify")
    installation.sap(*month.run_and_render)
    assert len(pdfs(installation)) > rendered
    assert all(path.read_bytes().rstrip().endswith(b"%%EOF") for path in pdfs(installation))
    assert installation.books() == month.books


def test_two_loads_and_two_runs_at_once(installation, month):
    for step in (month.load, month.run):
        processes = [installation.start(*step) for _ in range(2)]
        outputs = [process.communicate()[0] for process in processes]
        assert [process.returncode for process in processes] == [0, 0], outputs
    assert installation.books() == month.books


def test_a_disk_that_takes_no_more(tmp_path, month):
    installation = Installation(tmp_path)
    installation.sap("verify")
    for step in (month.load, month.run):
        code, output = installation.attempt(
            *step, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200_000,) * 2)
        )
        assert (code, "Nothing was half stored" in output, "Traceback" in output) == (1, True, False), output
        installation.sap("verify")
        installation.sap(*step)
    assert installation.books() == month.books


def test_a_full_disk_while_a_document_is_stored(market):
    market.load_first_invoice()
    market.run("2025-02-14")
    statement = Document.objects.filter(kind="statement").first()
    with (
        patch("os.fsync", side_effect=OSError(errno.ENOSPC, "No space left")),
        pytest.raises(OSError, match="No space"),
    ):
        file_of(statement, "csv")
    assert (StoredFile.objects.count(), default_storage.listdir("statements/2025-02")[1]) == (0, [])
    assert file_of(statement, "csv")
    assert market.findings() == []


@pytest.mark.services
def test_the_database_connection_is_lost(tmp_path, postgres, month):
    installation = Installation(tmp_path, DATABASE_URL=postgres)
    installation.sap(*month.load)
    others = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
    with psycopg.connect(postgres, autocommit=True) as watcher, psycopg.connect(postgres) as blocker:
        blocker.execute("LOCK TABLE invoicing_line IN SHARE MODE")  # holds the run halfway through issuing
        process = installation.start(*month.run)
        wait_until(
            lambda: watcher.execute(f"SELECT pg_terminate_backend(pid) {others} AND wait_event = 'relation'").fetchone()
        )
    output = process.communicate()[0]
    assert (process.returncode, "The database failed" in output, "Traceback" in output) == (1, True, False), output
    installation.sap("verify")
    installation.sap(*month.run)
    assert installation.books() == month.books
