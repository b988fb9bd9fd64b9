from typing import Any

from sap.audits import verify
from sap.commands import SapCommand
from sap.core.errors import Refusal

SHOWN = 20


class Command(SapCommand):
    help = "Checks the books, and exits 0 only if they hold."

    def handle(self, *args: Any, **options: Any) -> None:
        outcome = verify()
        for claim, findings in outcome.items():
            self.stdout.write(f"{'FAIL' if findings else 'ok  '} {claim}")
            for finding in findings[:SHOWN]:
                self.stdout.write(f"     {finding}")
            if len(findings) > SHOWN:
                self.stdout.write(f"     and {len(findings) - SHOWN} more")
        if failed := sum(map(bool, outcome.values())):
            raise Refusal(
                f"The books do not hold: {failed} of {len(outcome)} checks failed.",
                "Issue nothing more, and compare with the last backup.",
            )
