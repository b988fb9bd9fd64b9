import pytest
from django.utils import timezone

from sap.core.errors import Refusal
from sap.tasks import task
from sap.web.jobs import Progress, progress_of, report_progress, run_job, start_job
from sap.web.models import Job
from tests.web_fixtures import user_for

pytestmark = pytest.mark.usefixtures("jobs_run_at_once")


@task
def watch_itself():
    report_progress(1000, 4000, "A long first step")
    report_progress(2, 4, "Counting")
    return str(progress_of(Job.objects.get()))


@task
def fail(refuse):
    raise Refusal("No prices.", "Load them.") if refuse else KeyError("an internal detail")


def finished(function, *arguments):
    return Job.objects.get(pk=start_job("Work", function, *arguments, user=user_for("finance")).pk)


def test_progress_can_be_read_while_the_job_runs():
    job = finished(watch_itself)
    assert (job.status, job.outcome) == ("done", str(Progress(2, 4, "Counting")))


def test_a_refusal_is_shown_and_a_fault_is_only_logged(caplog):
    assert finished(fail, True).outcome == "No prices. Load them."
    job = finished(fail, False)
    assert job.status == "failed"
    assert "an internal detail" in caplog.text
    assert "an internal detail" not in job.outcome


def test_a_finished_job_is_not_run_again():
    job = finished(watch_itself)
    Job.objects.update(outcome="As it was")
    run_job(str(job.pk))
    assert Job.objects.get().outcome == "As it was"


def test_a_job_whose_process_died_is_seen_to_have_failed(login, settings, tmp_path):
    settings.SAP_HOME, client = tmp_path, login("finance")
    job = Job.objects.create(user=client.user, created=timezone.now(), arguments=[], status="running")
    (tmp_path / "jobs").mkdir()
    (tmp_path / "jobs" / str(job.pk)).write_text('[1, 2, "Left behind"]')
    assert "was interrupted" in client.get(job.get_absolute_url()).text


def test_a_party_does_not_see_the_jobs_of_others(login, market):
    market.load_parties()
    assert login("tso", "RTE").get(finished(fail, True).get_absolute_url()).status_code == 404
