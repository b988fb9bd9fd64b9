"""The long work, with what the command line and the admin say about it."""

from datetime import date

from django.utils import timezone

from clearing.balancing.models import AllocationNotice, ReservedCapacity
from clearing.balancing.services.allocating import allocate_day, validate_day
from sap.core.money import grouped
from sap.tasks import task


@task
def allocate_and_tell(day: str) -> str:
    allocated, is_new = allocate_day(date.fromisoformat(day), timezone.now(), notify=True)
    lines = []
    if not is_new:
        lines.append(f"{day} is already allocated, and its inputs have not changed.")
    elif allocated.version > 1:
        lines.append(f"The inputs of {day} have changed: version {allocated.version} replaces its allocation.")
    count = ReservedCapacity.objects.filter(day=allocated).count()
    lines.append(
        f"{day}, {allocated.get_process_display().lower()}: {count:,} reservation{'' if count == 1 else 's'} of "
        f"capacity; surplus gained {grouped(allocated.welfare_gain)} EUR."
    )
    return "\n".join([*lines, *(f"Notice: {notice}" for notice in AllocationNotice.objects.filter(day=allocated))])


@task
def validate_and_tell(day: str) -> str:
    found = validate_day(date.fromisoformat(day), timezone.now())
    return (
        f"{day}: forecast error one {grouped(found.error_one)} EUR, two {grouped(found.error_two)} EUR; "
        f"welfare gained {grouped(found.welfare_gain)} EUR."
    )
