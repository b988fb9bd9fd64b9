import re

import pytest
from django.core.management import CommandError, call_command

from sap.core.errors import Refusal
from tests.installations import ROOT, Installation
from tests.saved_files import as_zip


@pytest.mark.parametrize(
    "arguments", ["balancing 9999-12-31", "settle-reserves 9999-12", "fees 2026 --approved-on 0001-01-01"]
)
def test_a_date_at_the_end_of_the_calendar_is_refused(arguments):
    with pytest.raises(CommandError, match="Give a year from 1990 to 2100"):
        call_command(*arguments.split())


@pytest.mark.parametrize("arguments", [("sap.documents.gone.task", "[]"), ("sap.files.uploads.check_upload", "1")])
def test_a_task_that_cannot_be_called_is_refused(arguments):
    with pytest.raises(Refusal):
        call_command("task", *arguments)


def test_a_foreign_zip_is_no_backup(tmp_path):
    (tmp_path / "other.zip").write_bytes(as_zip({"manifest.json": "[]"}))
    with pytest.raises(Refusal, match="not a whole backup"):
        call_command("restore", tmp_path / "other.zip")


def test_adduser_names_the_argument_at_fault(db):
    with pytest.raises(Refusal, match="email: Enter a valid"):
        call_command("adduser", "clerk", role="finance", email="x")


def test_a_report_is_not_published_if_its_copy_has_no_place(tmp_path):
    with pytest.raises(Refusal, match="Name a file in a folder that exists"):
        call_command("monitoring-report", "2025", "--publish", output=tmp_path / "absent" / "report.pdf")


@pytest.mark.installation
@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["explain", "\udcff"], {}, "is not valid UTF-8"),
        (["starter", "README.md"], {}, "README.md: A file is in the way"),
        (["verify"], {"DATABASE_URL": "sap"}, "DATABASE_URL names no"),
        (["verify"], {"SAP_PROCESSES": "many"}, "SAP_PROCESSES is 'many'"),
    ],
)
def test_odd_arguments_and_variables_end_in_a_message(tmp_path, arguments, variables, message):
    code, output = Installation(tmp_path, **variables).attempt(*arguments)
    assert code == 1 and message in output and "Traceback" not in output, output


@pytest.mark.installation
def test_help_leads_with_the_main_job_and_the_version_is_the_products(tmp_path):
    installation = Installation(tmp_path)
    listed = [line.split()[0] for line in installation.sap().splitlines() if re.match(r"  \w", line)]
    assert listed[:3] == ["demo", "load", "run"]
    assert "backup" in listed and "flush" not in listed
    assert f'version = "{installation.sap("--version").strip()}"' in (ROOT / "pyproject.toml").read_text()
