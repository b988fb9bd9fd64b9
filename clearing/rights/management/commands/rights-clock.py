from typing import Any

from django.utils import timezone

from clearing.rights.services.clock import tick
from sap.commands import SapCommand


class Command(SapCommand):
    help = "Lets unconfirmed transfers lapse, and sends the rights documents that are due. Run it every 15 minutes."

    def handle(self, *args: Any, **options: Any) -> None:
        done = tick(timezone.now())
        self.stdout.write(f"Transfers lapsed: {done.lapsed}. Rights documents sent: {done.sent}.")
