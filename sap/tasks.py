"""Work that may go elsewhere: to Celery workers when there is a broker, else to local processes.

A task is a module-level function marked with `@task` that takes and returns JSON, and is safe to run twice.
"""

import json
import multiprocessing
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from itertools import repeat
from typing import Any, TypeVar

from django.conf import settings
from django.db import connection, connections, transaction
from django.utils.module_loading import import_string

from sap.core.errors import Refusal

Function = TypeVar("Function", bound=Callable[..., Any])
_TASKS: dict[str, Callable[..., Any]] = {}


def _name(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


def task(function: Function) -> Function:
    _TASKS[_name(function)] = function
    return function


def call(name: str, arguments: Sequence[Any]) -> Any:
    if name not in _TASKS and name.startswith(tuple(f"{app}." for app in settings.PRODUCT_APPS)):
        try:
            import_string(name)
        except ImportError as error:
            raise Refusal(f"{name} is not a task ({error}).") from error
    if name not in _TASKS:
        raise Refusal(f"{name} is not a task.")
    return _TASKS[name](*arguments)


def fan_out(function: Callable[..., Any], calls: Sequence[Sequence[Any]], *, heavy: bool = True) -> Iterator[Any]:
    """The results of all calls, in order. Locally, only heavy calls are worth the start of more processes."""
    name = _name(function)
    if settings.SAP_BROKER_URL and calls:
        from sap.operations.broker import through_workers

        yield from through_workers(name, calls)
    elif heavy and len(calls) > 1 and settings.SAP_PROCESSES > 1 and not connection.in_atomic_block:
        connections.close_all()  # a forked process must not share the connection
        with ProcessPoolExecutor(settings.SAP_PROCESSES, multiprocessing.get_context("fork")) as pool:
            try:
                yield from pool.map(call, repeat(name), calls)
            except BrokenExecutor:
                raise Refusal("A worker process was killed.", "Nothing is lost: run the command again.") from None
            finally:
                pool.shutdown(cancel_futures=True)
    else:
        yield from (call(name, arguments) for arguments in calls)


def in_background(function: Callable[..., Any], *arguments: Any) -> None:
    """Starts the task once the current transaction has committed, and does not wait for it."""
    transaction.on_commit(lambda: _start(_name(function), arguments))


def _start(name: str, arguments: Sequence[Any]) -> None:
    if settings.SAP_BACKGROUND_INLINE:
        call(name, arguments)
        return
    if settings.SAP_BROKER_URL:
        from sap.operations.broker import sent_to_worker

        if sent_to_worker(name, arguments):
            return
    command = [sys.executable, "-m", "sap", "task", name, json.dumps(arguments)]
    subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True)
