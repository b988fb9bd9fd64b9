"""The pages that belong to no app."""

from collections.abc import Iterable
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from sap.web.access import allow, has_role, party_of
from sap.web.hooks import PANELS, PORTAL_PANELS, PORTAL_TODOS, TODOS, Todo
from sap.web.jobs import progress_of
from sap.web.menus import may_open
from sap.web.models import Job
from sap.web.pages import page
from sap.web.panels import Figures, Grid
from sap.web.roles import ANYONE, NOBODY, PARTIES, READERS, SIGNED_IN, STAFF


@allow(ANYONE, write=NOBODY)
def start(request: HttpRequest) -> HttpResponse:
    if has_role(request.user, STAFF):
        return redirect("admin:index")
    return redirect("portal:home" if has_role(request.user, PARTIES) else "public:home")


def todos_for(user: Any, today: date) -> list[Todo]:
    party = party_of(user)
    if party and has_role(user, PARTIES):
        todos = [todo for source in PORTAL_TODOS for todo in source(party, today)]
    else:
        todos = [todo for source in TODOS for todo in source(today)]
    mine = (todo for todo in todos if may_open(user, todo.url))
    return sorted(mine, key=lambda todo: (not todo.urgent, todo.due or today))


def _home(request: HttpRequest, title: str, today: date, panels: Iterable[Any]) -> HttpResponse:
    panels = list(panels)
    return page(
        request,
        "web/home.html",
        title,
        today=today,
        todos=todos_for(request.user, today),
        figures=Figures([figure for panel in panels if isinstance(panel, Figures) for figure in panel.figures]),
        cards=Grid([panel for panel in panels if not isinstance(panel, Figures)]),
    )


@allow(STAFF, write=NOBODY)
def office_home(request: HttpRequest) -> HttpResponse:
    today, sources = timezone.localdate(), PANELS if has_role(request.user, READERS) else ()
    return _home(request, "Home", today, (panel for source in sources for panel in source(today)))


@allow(PARTIES, write=NOBODY)
def portal_home(request: HttpRequest) -> HttpResponse:
    today, party = timezone.localdate(), party_of(request.user)
    assert party is not None  # the database gives each of these roles one
    return _home(request, party.name, today, (panel for source in PORTAL_PANELS for panel in source(party, today)))


@allow(ANYONE, write=NOBODY)
def public_home(request: HttpRequest) -> HttpResponse:
    return page(request, "public/home.html", "Single Allocation Platform")


def jobs_of(user: Any) -> QuerySet[Job]:
    return Job.objects.all() if has_role(user, READERS) else Job.objects.filter(user_id=user.pk)


@allow(SIGNED_IN, write=NOBODY)
def job(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = get_object_or_404(jobs_of(request.user), pk=pk)
    progress = progress_of(found)
    if found.status == Job.Status.DONE and found.next_url and not found.outcome:
        return redirect(found.next_url)
    return page(request, "web/job.html", found.title, job=found, progress=progress)


def _notice(request: HttpRequest, status: int, title: str, intro: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": intro}, status=status)
    return render(
        request, "web/notice.html", {"frame": "web/shell.html", "title": title, "intro": intro}, status=status
    )


def forbidden(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _notice(
        request, 403, "Not for your role", "Your login may not do this. An administrator can change its role."
    )


def not_found(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    return _notice(request, 404, "Not found", "There is nothing of yours at this address.")
