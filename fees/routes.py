from collections.abc import Iterator
from datetime import date

from django.urls import path, reverse

from fees import api, views
from fees.models import Discrepancy, FeeYear, Report
from fees.rules.schedule import structure_deadline
from fees.services.pools import pools_to_share
from fees.services.prompts import prompts
from fees.services.standing import Standing, open_ballot, read_standing, with_record
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, TODOS, MenuItem, Resource, Todo
from sap.web.model_admin import admin_url

ADMIN.add(path("fees/report/<int:pk>/figure/", views.figure, name="fee_figure"))
ADMIN.add(path("fees/report/<int:pk>/compare/", views.compare, name="fee_compare"))
ADMIN.add(path("fees/report/<int:pk>/what-if/", views.what_if, name="fee_what_if"))
ADMIN.add(path("fees/report/<int:pk>/report.<str:extension>", views.report_file, name="fee_file"))
ADMIN.add(path("fees/poolsharing/<int:pk>/report.pdf", views.pool_file, name="cost_pool_file"))

PORTAL.add(path("fees/", views.own_fees, name="fees"))
PORTAL.add(path("fees/<int:year>/", views.own_fee, name="fee"))
PORTAL.add(path("fees/pools/<int:pk>/report.pdf", views.own_pool_file, name="cost_pool_file"))
PORTAL_MENU.add(MenuItem("Fees", "portal:fees", order=70))

API.add(Resource("fee-reports", api.FeeReports))
API.add(Resource("fee-discrepancies", api.Discrepancies))
API.add(Resource("fee-ballots", api.Ballots))
API.add(Resource("fee-lines", api.FeeLines))
API.add(Resource("cost-pool-reports", api.PoolSharings))

for order, (title, model, icon) in enumerate(
    [
        ("Fee reports", "report", "request_quote"),
        ("Discrepancies", "discrepancy", "flag"),
        ("Ballots", "ballot", "how_to_vote"),
        ("Budgets", "feeyear", "calculate"),
        ("Fee invoice lines", "feeline", "receipt"),
        ("Populations", "population", "groups"),
        ("Voting shares", "votingshare", "balance"),
        ("Cost pools", "costpool", "workspaces"),
        ("Cost pool reports", "poolsharing", "summarize"),
    ]
):
    ADMIN_MENU.add(MenuItem(title, f"admin:fees_{model}_changelist", "Fees", icon, order))


@TODOS.add
def council_business(today: date) -> Iterator[Todo]:
    for report in with_record(Report.objects.filter(approval=None)):
        state = read_standing(report, today)
        if state == Standing.DRAFT:
            due = structure_deadline(report.year_id) if report.kind == Report.Kind.YEARLY else None
            yield Todo(f"{report} is a draft: propose it to the council", admin_url(report, "propose"), due)
        elif state == Standing.REVIEW:
            yield Todo(f"{report} is under the council's review", admin_url(report), report.submission.check_until)
        elif state == Standing.VOTING and (ballot := open_ballot(report)):
            text = f"{report} is being voted on: {len(ballot.choices)} of {len(ballot.seats)} TSOs have voted"
            yield Todo(text, admin_url(report), ballot.last_day, urgent=today >= ballot.last_day)
        elif state in (Standing.TO_REVISE, Standing.REJECTED):
            yield Todo(f"{report} needs a new version", admin_url(report.year))
    for discrepancy in Discrepancy.objects.filter(answer=None):
        text, due = f"Answer {discrepancy.tso_id}'s discrepancy: {discrepancy.figure}", discrepancy.answer_by
        yield Todo(text, admin_url(discrepancy, "respond"), due, urgent=today >= due)


@TODOS.add
def recalculations(today: date) -> Iterator[Todo]:
    for prompt in prompts(today):
        year = FeeYear.objects.filter(year=prompt.year).first()
        yield Todo(prompt.text, admin_url(year) if year else reverse("admin:fees_feeyear_changelist"))
    for pool in pools_to_share():
        yield Todo(f"The cost pool {pool} has changed: share its costs", reverse("admin:fees_costpool_share"))
