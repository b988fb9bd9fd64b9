"""The record of the council's review and vote. It is only ever added to, and a report's state is read from it."""

from fractions import Fraction

from django.db import models

from fees.models.results import Act, Report
from fees.rules import voting
from sap.documents.models import Document
from sap.registry.models import Tso


class Submission(Act):
    report = models.OneToOneField(Report, models.PROTECT, related_name="submission")
    check_until = models.DateField()

    def __str__(self) -> str:
        return f"Proposal of {self.report}"


class Discrepancy(Act):
    report = models.ForeignKey(Report, models.PROTECT, related_name="discrepancies")
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="notified by")
    place = models.JSONField(help_text="The TSO, task and cost item under which the figure is found.")
    figure = models.TextField()
    value = models.CharField("as reported", max_length=200)
    text = models.TextField("what is wrong")
    answer_by = models.DateField()

    class Meta:
        verbose_name_plural = "discrepancies"
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Discrepancy {self.pk}"


class Answer(Act):
    discrepancy = models.OneToOneField(Discrepancy, models.PROTECT, related_name="answer")
    upheld = models.BooleanField()
    text = models.TextField()

    def __str__(self) -> str:
        return f"Answer to {self.discrepancy}"


class Ballot(Act):
    class Subject(models.TextChoices):
        REPORT = "report", "the report"
        STRUCTURE = "structure", "the fee structure alone"

    class Round(models.IntegerChoices):
        FIRST = voting.FIRST_ROUND, "First round (unanimity)"
        SECOND = voting.SECOND_ROUND, "Second round (unanimity)"
        MAJORITY = voting.MAJORITY_ROUND, "Qualified majority"

    report = models.ForeignKey(Report, models.PROTECT, related_name="ballots")
    subject = models.CharField(max_length=9, choices=Subject)
    round = models.PositiveSmallIntegerField(choices=Round)
    last_day = models.DateField()
    electorate = models.JSONField(help_text="TSO, country, voting power and population, as they were at the opening.")
    advice = models.TextField("the operator's advice", blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_round_display()} on {self.get_subject_display()}"

    @property
    def seats(self) -> list[voting.Seat]:
        return [voting.Seat(tso, country, Fraction(power), people) for tso, country, power, people in self.electorate]

    @property
    def choices(self) -> dict[str, str]:
        return {vote.tso_id: vote.choice for vote in self.votes.all()}

    @property
    def in_favour(self) -> set[str]:
        return {tso for tso, choice in self.choices.items() if choice == Vote.Choice.FOR}


class Vote(Act):
    class Choice(models.TextChoices):
        FOR = "for", "For"
        AGAINST = "against", "Against"
        ABSTAIN = "abstain", "Abstain"

    ballot = models.ForeignKey(Ballot, models.PROTECT, related_name="votes")
    tso = models.ForeignKey(Tso, models.PROTECT, related_name="+", verbose_name="TSO")
    choice = models.CharField(max_length=7, choices=Choice)
    comment = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["ballot", "tso"], name="one_vote_a_tso")]

    def __str__(self) -> str:
        return f"{self.tso_id}: {self.choice}"

    @classmethod
    def refused_insert(cls) -> tuple[str, str]:
        return "EXISTS (SELECT 1 FROM fees_outcome WHERE ballot_id = NEW.ballot_id)", "the ballot is closed"


class Outcome(Act):
    ballot = models.OneToOneField(Ballot, models.PROTECT, related_name="outcome")
    passed = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.ballot}: {'passed' if self.passed else 'failed'}"


class Approval(Act):
    report = models.OneToOneField(Report, models.PROTECT, related_name="approval")
    minutes = models.TextField(blank=True, help_text="Of a decision that the council took elsewhere.")
    document = models.OneToOneField(Document, models.PROTECT, related_name="+", help_text="With the record.")

    def __str__(self) -> str:
        return f"Approval of {self.report}"
