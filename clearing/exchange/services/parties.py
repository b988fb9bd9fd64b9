"""How documents name the operator, participants and zones."""

from datetime import datetime

from django.db.models import Q

from clearing.exchange.cim import codes
from clearing.exchange.cim.outbound import Code, Envelope
from sap.core.direction import Direction
from sap.core.errors import Refusal
from sap.files.sheets import CellError
from sap.registry.models import Border, Participant, Zone
from sap.registry.services import the_operator


def envelope(mrid: str, receiver: str, now: datetime) -> Envelope:
    """From the operator, by its EIC or else by its VAT number."""
    operator = the_operator()
    if operator.eic:
        return Envelope(mrid, Code(operator.eic), Code(receiver), now)
    if codes.NATIONAL_SCHEMES.fullmatch(scheme := f"N{operator.country}"):
        return Envelope(mrid, Code(operator.vat_id, scheme), Code(receiver), now)
    raise Refusal("The operator has no EIC to sign market documents with.", "Add eic to the table operator.")


def participant_named(name: str) -> Participant:
    if name and (participant := Participant.objects.filter(Q(code=name) | Q(eic=name)).first()):
        return participant
    raise Refusal(f"There is no participant '{name[:60]}'.", "Name a registered participant by its EIC or code.")


class Areas:
    def __init__(self) -> None:
        self._eics = dict(Zone.objects.exclude(eic="").values_list("code", "eic"))
        self._zones = codes.CONTROL_AREAS | {eic: zone for zone, eic in self._eics.items()}
        self._borders = list(Border.objects.values_list("code", "zone_a_id", "zone_b_id"))

    def eics(self, direction: Direction) -> tuple[str, str]:
        for zone in direction[:2]:
            if zone not in self._eics:
                raise Refusal(f"The zone {zone} has no EIC, which market documents need.", "Add it to the table zones.")
        return self._eics[direction.from_zone], self._eics[direction.to_zone]

    def zones(self, from_area: str, to_area: str) -> tuple[str, str]:
        for area in (from_area, to_area):
            if area not in self._zones:
                raise CellError(f"The area '{area[:60]}' is no known bidding zone.", "Name the zone by its EIC.")
        return self._zones[from_area], self._zones[to_area]

    def direction(self, from_area: str, to_area: str, line: str) -> Direction:
        zones = self.zones(from_area, to_area)
        borders = [code for code, *sides in self._borders if set(sides) == set(zones)]
        if len(borders) == 1 or line in borders:
            return Direction(*zones, line if line in borders else borders[0])
        if not borders:
            raise CellError(f"No border joins {' and '.join(zones)}.", "Check the in and out domains.")
        cause = f"{' and '.join(borders)} both join {' and '.join(zones)}."
        raise CellError(cause, "Name one as connectingLine_RegisteredResource.mRID.")
