import time
from datetime import date
from types import SimpleNamespace

import pytest

from sap.demo.invented import invent, write_tables
from sap.demo.invented.plan import europe_plan
from tests.installations import Installation, postgres_database

RUN = ("run", "--until", "2025-02-28", "--approve")


@pytest.fixture(scope="session")
def month(tmp_path_factory):
    """An invented month's files, and what an undisturbed installation makes of them."""
    folder = tmp_path_factory.mktemp("month")
    write_tables(invent(europe_plan(date(2025, 1, 1), date(2025, 1, 31), 4, 3, 4)), folder / "input")
    installation, seconds = Installation(folder / "home"), []
    steps = [("load", folder / "input"), (*RUN, "--no-pdf")]
    for step in steps:
        started = time.monotonic()
        installation.sap(*step)
        seconds.append(time.monotonic() - started)
    return SimpleNamespace(
        load=steps[0], run=steps[1], run_and_render=RUN, seconds=seconds, books=installation.books(), done=installation
    )


@pytest.fixture
def postgres():
    with postgres_database() as url:
        yield url


@pytest.fixture(params=["sqlite", pytest.param("postgres", marks=pytest.mark.services)])
def installation(request, tmp_path):
    database = {"DATABASE_URL": request.getfixturevalue("postgres")} if request.param == "postgres" else {}
    return Installation(tmp_path / "home", **database)
