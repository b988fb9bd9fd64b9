"""Who may log in as what, and what the web application remembers between requests."""

import uuid

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse

from sap.registry.models import Participant, Tso
from sap.web.roles import COUNCIL, PARTICIPANT, TSO, Role

OF_A_TSO = sorted(map(str, TSO | COUNCIL))
OF_A_PARTY = sorted(map(str, TSO | COUNCIL | PARTICIPANT))


class Membership(models.Model):
    """A login's one role, and the party it acts for. A login without one may do nothing."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="membership")
    role = models.CharField(max_length=16, choices=Role)
    participant = models.ForeignKey(Participant, models.PROTECT, null=True, blank=True, related_name="memberships")
    tso = models.ForeignKey(Tso, models.PROTECT, null=True, blank=True, related_name="memberships", verbose_name="TSO")

    class Meta:
        verbose_name = "login"
        constraints = [
            models.CheckConstraint(
                condition=Q(role=Role.PARTICIPANT.value, participant__isnull=False, tso=None)
                | Q(role__in=OF_A_TSO, participant=None, tso__isnull=False)
                | (~Q(role__in=OF_A_PARTY) & Q(participant=None, tso=None)),
                name="party_fits_role",
                violation_error_message="A participant user needs a participant, a TSO user or council member needs "
                "a TSO, and the other roles have neither.",
            )
        ]

    def __str__(self) -> str:
        return str(self.user)


class ApiToken(models.Model):
    """Acts as its user. Only its digest is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField()
    revoked = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name


class Receipt(models.Model):
    """The answer to an API write, for when its Idempotency-Key comes again."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_receipt_a_key")]

    def __str__(self) -> str:
        return self.key


class Job(models.Model):
    """Long work that somebody started from a page or the API."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    title = models.CharField(max_length=200)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING.value)
    outcome = models.TextField(blank=True)
    function = models.CharField(max_length=200, editable=False)
    arguments = models.JSONField(editable=False)
    next_url = models.CharField(max_length=300, editable=False)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    @property
    def finished(self) -> bool:
        return self.status in (self.Status.DONE, self.Status.FAILED)


class Upload(models.Model):
    """Files that were sent from the admin. They are checked first, and loaded once their sender confirms."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created = models.DateTimeField()
    files = models.JSONField(help_text="The name of each file, and its path in the storage.")
    options = models.JSONField(default=dict)
    preview = models.JSONField(null=True, blank=True)
    stored = models.BooleanField(default=False)

    def __str__(self) -> str:
        return ", ".join(name for name, _ in self.files)

    def get_absolute_url(self) -> str:
        return reverse("admin:upload_preview", args=[self.pk])
