from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, TODOS, MenuItem, Resource, Todo
from settlement.compensation import api
from settlement.compensation.services.corrections import has_uncomputed_changes
from settlement.compensation.views import caps, corrections

ADMIN.add(path("caps/", caps.office_caps, name="caps"))
ADMIN.add(path("caps/<str:code>/", caps.office_border_cap, name="border_cap"))
PORTAL.add(path("caps/", caps.tso_caps, name="caps"))
PORTAL.add(path("caps/<str:code>/", caps.tso_border_cap, name="border_cap"))
ADMIN.add(path("corrections/", corrections.corrections, name="corrections"))
ADMIN.add(path("corrections/work-out/", corrections.work_out, name="work_out_correction"))
ADMIN.add(path("corrections/carry/", corrections.carry, name="carry_correction"))
ADMIN.add(path("corrections/issue/", corrections.issue, name="issue_correction"))

API.add(Resource("caps", api.Caps))
API.add(path("borders/<str:code>/cap/", api.BorderCap.as_view(), name="border-cap"))
API.add(path("correction/", api.Correction.as_view(), name="correction"))

ADMIN_MENU.add(MenuItem("Corrections", "admin:corrections", "Work", "published_with_changes", order=25))
ADMIN_MENU.add(MenuItem("Caps", "admin:caps", "Rights", "vertical_align_top", order=20))
ADMIN_MENU.add(MenuItem("Cap results", "admin:compensation_cap_changelist", "Rights", "rule", order=21))
ADMIN_MENU.add(MenuItem("Border months", "admin:compensation_bordermonth_changelist", "Billing", "calendar_month", 70))
PORTAL_MENU.add(MenuItem("Caps", "portal:caps", order=16))


@TODOS.add
def corrections_to_look_at(today: date) -> Iterator[Todo]:
    if has_uncomputed_changes():
        yield Todo("Inputs of billed months have changed: see who would gain and lose", reverse("admin:corrections"))
