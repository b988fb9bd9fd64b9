from typing import Any

from sap.commands import SapCommand
from sap.files.reference import reference_page


class Command(SapCommand):
    help = "Prints the reference of all tables, formats, options and limits, as Markdown."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(reference_page())
