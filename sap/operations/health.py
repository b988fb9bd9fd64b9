"""`/health/`, for a load balancer. It is a middleware because a probe has no login, host name or TLS."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.core.files.storage import default_storage
from django.http import HttpRequest, HttpResponse, JsonResponse

from sap.operations.logs import View
from sap.registry.models import MarketClock

log = logging.getLogger(__name__)


def _broker() -> None:
    from sap.operations.broker import ping

    ping()


def health() -> dict[str, str]:
    probes: dict[str, Callable[[], object]] = {
        "database": MarketClock.objects.exists,
        "storage": lambda: default_storage.exists("health"),
    }
    if settings.SAP_BROKER_URL:
        probes["broker"] = _broker
    state = {}
    for name, probe in probes.items():
        try:
            probe()
            state[name] = "ok"
        except Exception:  # each backend has errors of its own; the cause goes to the log, not to a stranger
            log.exception("health check failed", extra={"part": name})
            state[name] = "down"
    return state


def answer_health_checks(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.rstrip("/") != "/health":
            return get_response(request)
        state = health()
        return JsonResponse(
            state, status=503 if "down" in state.values() else 200, headers={"Cache-Control": "no-store"}
        )

    return middleware
