from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.db import connections

from sap.commands import SapCommand
from sap.core.errors import Refusal


class Command(SapCommand):
    help = "Runs a Celery worker for settlement, rendering and mail."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=max(2, settings.SAP_PROCESSES))
        parser.add_argument("--name", default="sap", help="Tells apart the workers of one machine.")

    def handle(self, *args: Any, **options: Any) -> None:
        run_celery(
            "worker", f"--concurrency={options['concurrency']}", f"--hostname={options['name']}@%h", "--without-mingle"
        )


def run_celery(*arguments: str) -> None:
    if not settings.SAP_BROKER_URL:
        raise Refusal("There is no broker.", "Set SAP_BROKER_URL, for example to redis://localhost:6379/0.")
    from sap.operations.broker import app

    connections.close_all()
    app.start(["--quiet", *arguments])
