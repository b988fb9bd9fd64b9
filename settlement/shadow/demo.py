"""The demo's participant has checked its last settled month, and got one line wrong."""

import io

from django.db.models import Max
from django.utils import timezone

from sap.core.csv_writing import write_csv
from sap.core.money import plain
from sap.demo.scenes import SCENES, Scene, Stage
from sap.files.sheets import Blob
from sap.web.access import participant_of
from settlement.invoicing.models import Kind
from settlement.shadow.services import store_figures

SLIP = 125_00


def own_figures(stage: Stage) -> None:
    user = stage.users["participant"]
    participant, text = participant_of(user), io.StringIO()
    month = participant.lines.filter(kind__in=[Kind.UIOSI, Kind.FTR]).aggregate(last=Max("delivery_month"))["last"]
    lines = participant.lines.filter(delivery_month=month).order_by("-kind", "pk")
    rows = [
        (line.kind, line.auction, line.border, line.from_zone, line.to_zone, plain(line.amount - SLIP * (index == 0)))
        for index, line in enumerate(lines)
    ]
    write_csv(text, ["kind", "auction", "border", "from", "to", "amount"], rows)
    file = Blob(f"our-figures-{month:%Y-%m}.csv", text.getvalue().encode())
    store_figures(participant, file, month, "delivery", user=user, now=timezone.now())


SCENES.add(Scene("a shadow settlement", own_figures))
