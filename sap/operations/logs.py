"""Logs as one JSON object a line."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

View = Callable[[HttpRequest], HttpResponse]
STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}

log = logging.getLogger(__name__)


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "event": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in STANDARD},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str, ensure_ascii=False)


def log_requests(get_response: View) -> View:
    """The query string is left out: searches may hold names."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        milliseconds = round(1000 * (time.monotonic() - started))
        facts = {"method": request.method, "path": request.path, "status": response.status_code, "ms": milliseconds}
        log.info("request", extra=facts)
        return response

    return middleware
