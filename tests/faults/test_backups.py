import json
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.installations import Installation

pytestmark = pytest.mark.installation

RELEASED = sorted((Path(__file__).parent.parent / "data" / "released").glob("*.zip"))
FIRST_FILE = (
    "from sap.documents.models import Document; from sap.documents.storage import file_of;"
    "file_of(Document.objects.get(pk='ST-2025-000001'), 'csv')"
)


def contents(path):
    with ZipFile(path) as archive:
        return {
            name: sorted(json.dumps(json.loads(line), sort_keys=True) for line in archive.read(name).splitlines())
            if name.startswith("tables/")
            else archive.read(name)
            for name in archive.namelist()
        }


@pytest.fixture(scope="module")
def backup(month, tmp_path_factory):
    month.done.sap("shell", "-c", FIRST_FILE)
    month.done.sap("backup", path := tmp_path_factory.mktemp("backup") / "books.zip")
    return path


def test_a_backup_of_sqlite_restores_whole_on_either_database(installation, backup, month, tmp_path):
    assert "and 1 files" in installation.sap("restore", backup)
    installation.sap("backup", tmp_path / "again.zip")
    assert contents(tmp_path / "again.zip") == contents(backup)
    assert installation.books() == month.books
    (tmp_path / "holidays.csv").write_text("date\n2025-03-04\n")
    installation.sap("load", tmp_path / "holidays.csv")
    installation.sap("run", "--until", "2025-03-05", "--approve", "--no-pdf")


def test_a_restore_overwrites_nothing(backup, month):
    code, output = month.done.attempt("restore", backup)
    assert (code, "already in use" in output) == (1, True)


def test_a_damaged_backup_is_refused(backup, tmp_path):
    data = bytearray(backup.read_bytes())
    data[data.index(b"tables/ledger.posting.jsonl") + 80] ^= 0xFF
    (tmp_path / "damaged.zip").write_bytes(data)
    code, output = Installation(tmp_path / "home").attempt("restore", tmp_path / "damaged.zip")
    assert (code, "not a whole backup" in output) == (1, True), output


def test_a_backup_from_before_a_migration_is_migrated(backup, month, tmp_path):
    with ZipFile(backup) as archive, ZipFile(tmp_path / "older.zip", "w") as older:
        manifest = json.loads(archive.read("manifest.json"))
        manifest["migrations"].remove(["axes", "0010_accessattemptexpiration"])
        del manifest["tables"]["axes.accessattemptexpiration"]
        for name in archive.namelist():
            older.writestr(name, json.dumps(manifest) if name == "manifest.json" else archive.read(name))
    installation = Installation(tmp_path / "home")
    installation.sap("restore", tmp_path / "older.zip")
    assert "[X] 0010_accessattemptexpiration" in installation.sap("showmigrations", "axes", "--skip-checks")
    assert installation.books() == month.books


def test_the_data_of_every_release_still_opens(installation):
    """Each release adds a backup here. It must migrate, verify and give the tables that it gave then."""
    assert RELEASED
    for number, path in enumerate(RELEASED):
        own = installation if number == 0 else Installation(installation.home / path.stem)
        own.sap("restore", path)
        assert own.books()["invoices"] == sorted(path.with_suffix(".invoices.csv").read_text().splitlines())


@pytest.mark.services
def test_a_market_with_every_feature_moves_to_postgres_whole(postgres, tmp_path):
    sqlite, moved = Installation(tmp_path / "sqlite"), Installation(tmp_path / "moved", DATABASE_URL=postgres)
    sqlite.sap("restore", RELEASED[-1])
    sqlite.sap("backup", tmp_path / "before.zip")
    moved.sap("restore", tmp_path / "before.zip")
    moved.sap("backup", tmp_path / "after.zip")
    assert contents(tmp_path / "after.zip") == contents(tmp_path / "before.zip")
