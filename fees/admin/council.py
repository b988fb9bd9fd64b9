"""Discrepancies, ballots and the weights of the qualified majority."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from fees import panels
from fees.access import REVIEWERS, seat_of
from fees.forms import AnswerForm, VoteForm
from fees.models import Ballot, Discrepancy, Outcome, Population, VotingShare
from fees.rules.figures import Place
from fees.services import review, voting
from sap.documents.wording import long_day
from sap.web.model_admin import FactAdmin, SapAdmin, admin_url, button
from sap.web.panels import Facts
from sap.web.roles import COUNCIL, OFFICE


def _is_open(ballot: Ballot) -> bool:
    return panels.is_open(ballot, timezone.localdate())


def _back_to_report(request: HttpRequest, ballot: Ballot, done: str) -> HttpResponse:
    outcome = Outcome.objects.filter(ballot=ballot).first()
    messages.success(request, f"{done} {outcome}." if outcome else done)
    return redirect(admin_url(ballot.report))


@admin.register(Discrepancy)
class DiscrepancyAdmin(SapAdmin):
    view_roles = REVIEWERS
    shared = True
    list_display = ("figure", "report", "tso", "at", "answer_by", "state")
    list_filter = ("report__year", "answer__upheld")
    list_select_related = ("answer",)
    search_fields = ("figure", "text", "tso__code")
    fields = ("report", "figure", "value", "tso", "actor", "at", "answer_by", "state", "text")
    ordering = ("-pk",)

    def state(self, discrepancy: Discrepancy) -> str:
        return panels.discrepancy_state(discrepancy, timezone.localdate())[0]

    @button(
        "Answer",
        OFFICE,
        form=AnswerForm,
        when=lambda discrepancy: not hasattr(discrepancy, "answer"),
        intro="If you uphold it, this version can no longer be voted on: correct the budget and propose a new one.",
    )
    def respond(self, request: HttpRequest, discrepancy: Discrepancy, data: dict[str, Any]) -> str:
        review.answer(discrepancy, now=timezone.now(), user=request.user, **data)
        return "The council has your answer."

    def links(self, request: HttpRequest, discrepancy: Discrepancy | None) -> Iterator[tuple[str, str]]:
        if discrepancy:
            yield "Open the figure", panels.figure_url(discrepancy.report, Place(**discrepancy.place))
            yield "Budget", admin_url(discrepancy.report.year)

    def panels(self, request: HttpRequest, discrepancy: Discrepancy) -> Iterator[Facts]:
        if answer := getattr(discrepancy, "answer", None):
            yield Facts("The operator's answer", [(f"{answer.actor}, {long_day(answer.day)}", answer.text)])


@admin.register(Ballot)
class BallotAdmin(SapAdmin):
    view_roles = REVIEWERS
    shared = True
    list_display = ("__str__", "report", "at", "last_day", "state")
    list_filter = ("report__year", "round")
    list_select_related = ("outcome",)
    search_fields = ("report__year__year", "advice")
    fields = ("report", "round", "subject", "last_day", "advice")
    ordering = ("-pk",)

    def state(self, ballot: Ballot) -> str:
        return panels.ballot_state(ballot, timezone.localdate())[0]

    @button("Vote", COUNCIL, form=VoteForm, when=_is_open, intro="Your TSO has one vote, which cannot be changed.")
    def vote(self, request: HttpRequest, ballot: Ballot, data: dict[str, Any]) -> HttpResponse:
        vote = voting.cast(ballot, tso=seat_of(request.user), now=timezone.now(), user=request.user, **data)
        return _back_to_report(request, ballot, f"The vote of {vote.tso_id} is recorded: {vote.choice}.")

    @button(
        "Close the vote",
        OFFICE,
        when=_is_open,
        intro="It closes by itself when all have voted. You can close it once its result is certain or its time is up.",
    )
    def close(self, request: HttpRequest, ballot: Ballot, data: dict[str, Any]) -> HttpResponse:
        voting.close_vote(ballot, now=timezone.now(), user=request.user)
        return _back_to_report(request, ballot, "The vote is closed.")

    def panels(self, request: HttpRequest, ballot: Ballot) -> list[Any]:
        return [panels.ballot_panel(ballot, timezone.localdate())]


@admin.register(Population)
class PopulationAdmin(FactAdmin):
    view_roles = REVIEWERS
    shared = True
    list_display = ("country", "population", "member_state")
    search_fields = ("country",)
    ordering = ("country",)


@admin.register(VotingShare)
class VotingShareAdmin(FactAdmin):
    view_roles = REVIEWERS
    shared = True
    list_display = ("tso", "share")
    search_fields = ("tso__code",)
    ordering = ("tso",)
