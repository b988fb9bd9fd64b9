"""Real installations for tests and benchmarks: the `sap` command in processes of its own, with its own services."""

import os
import signal
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).parent.parent
POSTGRES = os.environ.get("SAP_TEST_POSTGRES", "postgres:///postgres")
BOOKS = ("results", "allocations", "lines", "invoices", "statements", "caps", "journal")
NOT_INHERITED = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "EMAIL_URL", "SAP_", "CELERY_")


class Installation:
    def __init__(self, home, **variables):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)}
        self.home = Path(home)
        self.variables = {**inherited, "SAP_HOME": str(home), **{name: str(value) for name, value in variables.items()}}

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, **options}
        command = [sys.executable, "-m", "sap", *map(str, arguments)]
        return subprocess.Popen(command, cwd=ROOT, env=self.variables, text=True, start_new_session=True, **options)

    def attempt(self, *arguments, **options):
        process = self.start(*arguments, **options)
        output = process.communicate(timeout=1800)[0]
        return process.returncode, output

    def sap(self, *arguments):
        code, output = self.attempt(*arguments)
        assert code == 0, output
        return output

    @contextmanager
    def running(self, *arguments, log):
        with Path(log).open("a") as file:
            process = self.start(*arguments, stdout=file)
            try:
                yield process
            finally:
                kill(process)

    def books(self):
        """The output tables, once `sap verify` has passed."""
        self.sap("verify")
        self.sap("export", self.home / "export", "--no-pdf")
        return {name: sorted((self.home / "export" / f"{name}.csv").read_text().splitlines()) for name in BOOKS}


def kill(process):
    """kill -9, for the process and those it has started."""
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.communicate()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def postgres_database():
    import psycopg

    name, server = f"sap_test_{uuid.uuid4().hex}", urlsplit(POSTGRES)
    with psycopg.connect(POSTGRES, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        try:
            yield f"postgres://{server.netloc}/{name}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def redis_server():
    """One of the test's own, so that it may be killed."""
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True)
    try:
        wait_until(lambda: listens(port))
        yield process, f"redis://127.0.0.1:{port}/0"
    finally:
        kill(process)
