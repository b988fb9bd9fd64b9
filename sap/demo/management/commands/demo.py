from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser
from django.utils import timezone

from sap.commands import SapCommand
from sap.core.errors import Refusal
from sap.core.market_time import market_day
from sap.demo.building import build
from sap.demo.scenes import SCENES, Stage
from sap.documents.models import Document
from sap.documents.progress import store_missing_with_bar
from sap.files.models import Load


class Command(SapCommand):
    help = "Builds an invented market, runs it up to yesterday, prints logins, and serves it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--size", choices=["small", "europe"], default="small")
        parser.add_argument("--no-serve", action="store_true")
        parser.add_argument("--no-pdf", action="store_true", help="Render a PDF only when it is first asked for.")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, **options: Any) -> None:
        folder, size = settings.SAP_HOME / "demo", options["size"]
        built, closing_words = folder / f"built-{size}", list[str]()
        stage = Stage(market_day(timezone.now()), closing_words.append)
        if not Load.objects.exists():
            build(size, stage, folder, self.stdout.write)
            built.touch()
        elif built.exists():
            for scene in (scene for scene in SCENES if scene.always):
                scene.play(stage)
        else:
            held = "another or an unfinished demo" if folder.exists() else "a market"
            raise Refusal(f"{settings.SAP_HOME} already holds {held}.", "Set SAP_HOME to a new folder for the demo.")
        if size == "small" and not options["no_pdf"]:
            store_missing_with_bar()
            where = f"The PDFs are in {settings.SAP_HOME / 'documents'}, under invoices/, statements/ and reports/."
        else:
            where = "Each PDF is rendered when it is first opened; `sap export DIR` writes them all."
        self.stdout.write(f"\nThe demo has {Document.objects.count()} documents; its traders and figures are invented.")
        self.stdout.write("\n".join([where, *closing_words]))
        if not options["no_serve"]:
            call_command("serve", f"--port={options['port']}")
