"""The daily rights document (HAR 47)."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime

from clearing.rights.models import RightsDocument
from clearing.rights.rules.deadlines import first_transferable_day
from clearing.rights.rules.facts import Series
from clearing.rights.services import letters
from clearing.rights.services.reading import read_lots, read_rights
from sap.core.market_time import ONE_DAY, day_hours, market_day
from sap.database.locking import writing
from sap.registry.models import Border


def rights_document(participant: str, day: date) -> list[Series]:
    """As it stands now."""
    borders = {direction.border for direction in read_lots(day_hours(day, day), participant)}
    return _rights_of_all(day, borders).get(participant, [])


def _rights_of_all(day: date, borders: Collection[str] | None = None) -> dict[str, list[Series]]:
    from clearing.rights.rules.positions import before_nomination  # brings in numpy

    hours, kinds = day_hours(day, day), dict(Border.objects.values_list("code", "right"))
    found = defaultdict(list)
    for direction, rights in read_rights(hours, borders).items():
        positions = before_nomination(direction, rights, hours)
        hourly = positions.nominable.repeat(positions.edges[1:] - positions.edges[:-1], axis=1).tolist()
        for row, participant in enumerate(positions.participants):
            for use in rights.suspended:  # HAR 71(3)
                if use.participant == participant:
                    hourly[row][use.start - hours.start : use.end - hours.start] = [0] * (use.end - use.start)
            if (positions.held[row] > 0).any():
                found[participant].append(Series(direction, kinds[direction.border], hourly[row]))
    return found


@writing()
def send_rights_documents(now: datetime) -> int:
    """For the coming days whose transfers have closed. A holder gets a new version only if its rights have changed."""
    count, day = 0, market_day(now) + ONE_DAY
    while day < first_transferable_day(now):
        sent = {row.participant_id: row for row in RightsDocument.objects.filter(day=day).order_by("version")}
        standing = _rights_of_all(day)
        for participant in sorted(standing.keys() | sent.keys()):
            content, last = standing.get(participant, []), sent.get(participant)
            if not last or last.entries != content:
                version = last.version + 1 if last else 1
                document = RightsDocument(
                    participant_id=participant, day=day, version=version, sent_at=now, content=content
                )
                document.save()
                letters.rights_document(document)
                count += 1
        day += ONE_DAY
    return count
