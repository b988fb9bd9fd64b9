from typing import Any

from django.conf import settings

from sap.commands import SapCommand
from sap.operations.management.commands.worker import run_celery


class Command(SapCommand):
    help = "Runs Celery beat, which starts the daily run and the rights clock. One is enough for all machines."

    def handle(self, *args: Any, **options: Any) -> None:
        run_celery("beat", f"--schedule={settings.SAP_HOME / 'beat-schedule'}")
