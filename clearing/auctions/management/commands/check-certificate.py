import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from clearing.auctions.joint import checker, published
from sap.commands import SapCommand
from sap.core.errors import Problem, Refusal
from sap.core.money import plain


class Command(SapCommand):
    help = "Checks the published certificate of a joint auction, and exits 0 only if it holds. Needs no market data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the JSON file from the auction's public page")
        parser.add_argument("--reclear", action="store_true", help="also clear the bids again, to test the tie rules")

    def handle(self, *args: Any, file: Path, reclear: bool, **options: Any) -> None:
        try:
            certificate = json.loads(file.read_bytes())
        except (OSError, ValueError, RecursionError) as error:
            remedy = "Download the certificate again from the auction's public page."
            raise Refusal(Problem(f"It cannot be read as JSON ({error}).", remedy, file.name)) from None
        faults = checker.check(certificate)
        if reclear and not faults:
            faults = list(published.differences_on_clearing_again(certificate))
        if faults:
            raise Refusal(Problem(fault, file=file.name) for fault in faults)
        for row in certificate["directions"]:
            self.stdout.write(
                f"{published.direction_of(row)!s:16}{row['whole_mw']:8} MW at {plain(row['price_cents'])}"
            )
        self.stdout.write(
            "The certificate holds: capacity is respected, the prices fit the bids, there is no duality gap."
        )
        if reclear:
            self.stdout.write("Clearing the bids again gives the same result.")
