"""Where every input came from, and what it replaced."""

from datetime import datetime

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from sap.core.errors import Problem
from sap.database.guards import AppendOnly


class Load(AppendOnly):
    """One all-or-nothing delivery of inputs: files, a form or an API call."""

    at = models.DateTimeField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+")
    files = models.JSONField(default=list, help_text="The name and SHA-256 of each file.")

    def __str__(self) -> str:
        return f"Load {self.pk}"


class Source(AppendOnly):
    """A file or sheet of a load."""

    load = models.ForeignKey(Load, models.PROTECT, related_name="sources")
    name = models.TextField()

    def __str__(self) -> str:
        return self.name


class Revision(AppendOnly):
    """A row as it was before a load changed it, withdrew it, or replaced part of its period."""

    load = models.ForeignKey(Load, models.PROTECT, related_name="revisions")
    table = models.CharField(max_length=64)
    key = models.TextField()
    before = models.JSONField(encoder=DjangoJSONEncoder)
    after = models.JSONField(encoder=DjangoJSONEncoder, null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["table", "key"])]

    def __str__(self) -> str:
        return f"{self.table} {self.key}"


class InputChange(models.Model):
    """Says that figures delivered on these days must be looked at again; settlement consumes it."""

    first_day = models.DateField()
    last_day = models.DateField()

    def __str__(self) -> str:
        return f"{self.first_day} to {self.last_day}"


class Fact(models.Model):
    """A row of an input table."""

    source = models.ForeignKey(Source, models.PROTECT, null=True, editable=False, related_name="+", db_index=False)
    source_row = models.PositiveIntegerField(null=True, editable=False)

    class Meta:
        abstract = True

    @property
    def origin(self) -> str:
        return origin_text(self.source.name if self.source else None, self.source_row)

    def problem(self, cause: str, remedy: str, column: str = "") -> Problem:
        return Problem(cause, remedy, self.source.name if self.source else "", self.source_row, column)


class PeriodFact(Fact):
    """Rows of one series never overlap: a later row cuts an earlier one, whose pieces remember the stated period."""

    start = models.DateTimeField()
    end = models.DateTimeField()
    stated_start = models.DateTimeField(null=True, editable=False)
    stated_end = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["start", "end"])]  # with the end, a search skips past rows without reading them

    @property
    def stated_period(self) -> tuple[datetime, datetime]:
        return self.stated_start or self.start, self.stated_end or self.end


def origin_text(file: str | None, row: int | None) -> str:
    return f"{file}, row {row}" if file and row else file or ""
