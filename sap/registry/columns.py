"""Columns by which other tables name the registry's rows."""

from collections import defaultdict
from collections.abc import Callable

from sap.core.direction import Direction
from sap.files.column_types import Reference
from sap.files.context import LoadContext, Row, RowError, Values
from sap.files.declarations import Column
from sap.files.sheets import CellError
from sap.registry.models import Border, Participant, Tso, Zone

ZONE = Reference(Zone, "zones", ("eic", "aliases"))
PARTICIPANT = Reference(Participant, "participants", ("eic",))
TSO = Reference(Tso, "tsos", ("eic",))
BORDER = Reference(Border, "borders")


def direction_columns(*, key: bool = True) -> tuple[Column, Column, Column]:
    """A table with these sets `complete_key=find_border`."""
    return (
        Column("from", ZONE, key=key, field="from_zone"),
        Column("to", ZONE, key=key, field="to_zone"),
        Column("border", BORDER, "Needed only where two borders join the same zones.", key=key, optional=True),
    )


def direction_of(values: Values) -> Direction:
    return Direction(values["from_zone_id"], values["to_zone_id"], values["border_id"])


def borders_of(context: LoadContext) -> dict[str, Border]:
    return context.cached("borders", Border.objects.in_bulk)


def _borders_by_zones() -> dict[tuple[str, str], list[str]]:
    found = defaultdict(list)
    for code, zone_a, zone_b in Border.objects.values_list("code", "zone_a_id", "zone_b_id"):
        found[zone_a, zone_b].append(code)
        found[zone_b, zone_a].append(code)
    return found


def find_border(row: Row, context: LoadContext) -> None:
    values = row.values
    zones = values["from_zone_id"], values["to_zone_id"]
    candidates = context.cached("borders by zones", _borders_by_zones).get(zones, ())
    if values["border_id"] in candidates or None in zones:
        return
    between = " and ".join(zones)
    if values["border_id"]:
        raise RowError("border", f"{values['border_id']} does not join {between}.", "Correct the border or the zones.")
    if not candidates:
        # An empty cause stays silent: the border's own row has been refused.
        cause = "" if context.failed_codes["borders"] else f"No border joins {between}."
        raise RowError("to", cause, "Correct the zones, or add the border to borders.")
    if len(candidates) > 1:
        raise RowError("border", f"{' and '.join(candidates)} both join {between}.", "Name one in the column border.")
    values["border_id"] = candidates[0]


def rename_ptdfs(row: Row, code_of: Callable[[str], str]) -> None:
    """PTDFs are kept under the codes of zones and hubs, whichever of their names the columns use."""
    ptdfs = {}
    for name, ptdf in row["ptdfs"].items():
        try:
            code = code_of(name)
        except CellError as error:
            raise RowError(f"ptdf_{name}", error.cause, error.remedy) from None
        if code in ptdfs:
            raise RowError(f"ptdf_{name}", f"{code} has two columns.", "Keep one.")
        ptdfs[code] = ptdf
    row.values["ptdfs"] = ptdfs
