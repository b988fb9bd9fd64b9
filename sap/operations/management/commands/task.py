import json
from typing import Any

from django.core.management.base import CommandParser

from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.tasks import call


class Command(SapCommand):
    help = "Runs one background task. The web application starts this when there is no broker."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("arguments", type=json.loads)

    def handle(self, *args: Any, **options: Any) -> None:
        if not isinstance(options["arguments"], list):
            raise Refusal("The arguments are no JSON list.", 'Write them like ["2025-03-03"].')
        call(options["name"], options["arguments"])
