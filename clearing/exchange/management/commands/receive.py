from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

from clearing.exchange.services.receiving import receive
from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.files.reading import blobs_at


class Command(SapCommand):
    help = "Takes an IEC 62325 bid or schedule document, and prints its acknowledgement, also when it is rejected."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["file"].is_dir():
            raise Refusal(f"{options['file']} is a folder.", "Name one document, or use sap load.")
        (blob,) = blobs_at([options["file"]])
        message = receive(blob, sender=None, user=None, now=timezone.now())
        self.stdout.write(message.answer.data.decode())
        if not message.accepted:
            raise Refusal(message.outcome)
