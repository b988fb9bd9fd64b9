"""Long work in the background, with progress.

Progress goes to a file, because what the work writes to the database stays invisible until it commits. The worker
holds a lock on that file, so a job whose process was killed is seen to have failed.
"""

import fcntl
import json
import logging
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any, NamedTuple

from django.conf import settings
from django.utils import timezone

from sap.core.errors import Refusal
from sap.tasks import call, in_background, task
from sap.web.models import Job

_progress_file: ContextVar[IO[str] | None] = ContextVar("progress_file", default=None)


class Progress(NamedTuple):
    done: int = 0
    total: int = 0
    step: str = ""


def start_job(title: str, function: Callable[..., Any], *arguments: Any, user: Any, next_url: str = "") -> Job:
    """Runs a `@task`. The text that it returns, or its Refusal, is the job's outcome.

    Redirect to the job. When it is done and has nothing to say, its page goes on to `next_url`.
    """
    job = Job.objects.create(
        title=title,
        user=user,
        created=timezone.now(),
        function=f"{function.__module__}.{function.__name__}",
        arguments=arguments,
        next_url=next_url,
    )
    in_background(run_job, str(job.pk))
    return job


def report_progress(done: int, total: int, step: str = "") -> None:
    """Does nothing outside a job."""
    if file := _progress_file.get():
        file.truncate(0)
        json.dump([done, total, step], file)
        file.flush()


def _path(job_id: Any) -> Path:
    return Path(settings.SAP_HOME, "jobs", str(job_id))


@task
def run_job(job_id: str) -> None:
    path = _path(job_id)
    path.parent.mkdir(exist_ok=True)
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        unfinished = Job.objects.filter(pk=job_id, status__in=[Job.Status.WAITING, Job.Status.RUNNING])
        if unfinished.update(status=Job.Status.RUNNING):
            previous = _progress_file.set(file)
            try:
                status, outcome = _attempt(unfinished.get())
            finally:
                _progress_file.reset(previous)
            unfinished.update(status=status, outcome=outcome)
        path.unlink(missing_ok=True)


def _attempt(job: Job) -> tuple[str, str]:
    try:
        return Job.Status.DONE, str(call(job.function, job.arguments) or "")
    except Refusal as refusal:
        return Job.Status.FAILED, str(refusal)
    except Exception:
        logging.getLogger(__name__).exception("Job %s failed", job.pk)
        return Job.Status.FAILED, "An unexpected error stopped the work. The server's log has the details."


def progress_of(job: Job) -> Progress:
    """Also marks the job as failed if its process has gone."""
    if job.status != Job.Status.RUNNING:
        return Progress()
    try:
        with _path(job.pk).open() as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                return Progress(*json.load(file))
    except (FileNotFoundError, json.JSONDecodeError):
        return Progress()
    outcome = "The work was interrupted. Nothing was half stored: start it again."
    Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING).update(status=Job.Status.FAILED, outcome=outcome)
    job.refresh_from_db()
    return Progress()
