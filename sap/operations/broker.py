"""Celery. Tasks are safe to run twice, so whatever the workers do not answer in time is simply done here."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import Any

from celery import Celery
from celery.exceptions import CeleryError
from celery.result import AsyncResult
from celery.schedules import crontab
from celery.signals import setup_logging
from django.conf import settings
from kombu.exceptions import KombuError
from redis.exceptions import RedisError

from sap.core.errors import Problem, Refusal
from sap.tasks import call

DAILY_RUN = "settlement.cycle.tasks.daily_run"
RIGHTS_CLOCK = "settlement.cycle.tasks.rights_clock"
# Celery raises RuntimeError when it gives up reconnecting to its result store.
UNREACHABLE = (CeleryError, KombuError, RedisError, OSError, RuntimeError)
QUICK_RETRY = {"max_retries": 1, "interval_start": 0, "interval_step": 0.2}

log = logging.getLogger(__name__)
app = Celery("sap", broker=settings.SAP_BROKER_URL, backend=settings.SAP_BROKER_URL)
app.conf.update(
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    task_publish_retry_policy=QUICK_RETRY,
    worker_prefetch_multiplier=1,
    broker_connection_max_retries=None,
    broker_transport_options={"max_retries": 1, "socket_connect_timeout": 5},
    result_backend_transport_options={"retry_policy": QUICK_RETRY},
    result_expires=3600,
    redis_socket_connect_timeout=5,
    timezone=settings.TIME_ZONE,
    beat_schedule={
        "daily run": {
            "task": "sap.call",
            "schedule": crontab(minute=0, hour=settings.SAP_DAILY_RUN_HOUR),
            "args": [DAILY_RUN, []],
        },
        "rights clock": {"task": "sap.call", "schedule": crontab(minute="*/15"), "args": [RIGHTS_CLOCK, []]},
    },
)
setup_logging.connect(lambda **_: None, weak=False)  # keeps Celery from replacing the JSON logs


@app.task(name="sap.call")
def run_task(name: str, arguments: Sequence[Any]) -> dict[str, Any]:
    try:
        value = call(name, arguments)
    except Refusal as refusal:
        log.warning("task refused", extra={"task": name, "cause": str(refusal)})
        return {"refused": [astuple(problem) for problem in refusal.problems]}
    log.info("task done", extra={"task": name})
    return {"value": value}


def ping() -> None:
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)


def sent_to_worker(name: str, arguments: Sequence[Any]) -> bool:
    try:
        run_task.apply_async([name, arguments], ignore_result=True)
    except UNREACHABLE as error:
        log.warning("broker unreachable; working locally", extra={"task": name, "cause": str(error)})
        return False
    return True


def through_workers(name: str, calls: Sequence[Sequence[Any]]) -> Iterator[Any]:
    sent: list[AsyncResult] = []
    try:
        for arguments in calls:
            sent.append(run_task.apply_async([name, arguments], expires=3600))
    except UNREACHABLE as error:
        log.warning("broker unreachable; working locally", extra={"task": name, "cause": str(error)})
        sent = []
    silences = 0
    for index, arguments in enumerate(calls):
        # One silence may be a killed worker; after two in a row nobody is left to wait for.
        answer = _answer(sent[index], name) if sent and silences < 2 else None
        silences = 0 if answer else silences + 1
        if answer and "refused" in answer:
            raise Refusal(Problem(*problem) for problem in answer["refused"])
        yield answer["value"] if answer else call(name, arguments)


def _answer(result: AsyncResult, name: str) -> dict[str, Any] | None:
    try:
        answer = result.get(settings.SAP_WORKER_PATIENCE, propagate=False, disable_sync_subtasks=False)
    except UNREACHABLE as error:
        answer = error
    if isinstance(answer, dict):
        return answer
    log.warning("no result from a worker; working locally", extra={"task": name, "cause": repr(answer)})
    return None
