"""Working out a correction can take as long as a billing month, so it is a background job."""

from typing import Any

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils import timezone

from sap.tasks import task
from sap.web.jobs import report_progress, start_job
from sap.web.models import Job
from settlement.compensation.services.corrections import work_out


@task
def draft_correction(user_id: int) -> str | None:
    report_progress(0, 0, "Computing the months whose inputs have changed")
    return None if work_out(User.objects.get(pk=user_id), timezone.now()) else "Nothing differs from what was issued."


def start_working_out(user: Any) -> Job:
    back = reverse("admin:corrections")
    return start_job("Working out the differences", draft_correction, user.pk, user=user, next_url=back)
