"""The caller, and their jobs."""

from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from sap.web.access import party_of, roles_of
from sap.web.api.base import SapSerializer, SapView, SapViewSet
from sap.web.jobs import progress_of
from sap.web.models import Job
from sap.web.roles import SIGNED_IN
from sap.web.views import jobs_of, todos_for


class TodoSerializer(serializers.Serializer):
    text = serializers.CharField()
    url = serializers.CharField()
    due = serializers.DateField(allow_null=True)
    urgent = serializers.BooleanField()


class CallerSerializer(serializers.Serializer):
    login = serializers.CharField()
    roles = serializers.ListField(child=serializers.CharField())
    party = serializers.CharField(allow_null=True)
    todos = TodoSerializer(many=True)


class Caller(SapView):
    """Whom the token acts for, and what needs doing."""

    roles = SIGNED_IN

    @extend_schema(responses=CallerSerializer)
    def get(self, request: Request) -> Response:
        user = request.user
        todos = todos_for(user, timezone.localdate())
        caller = {
            "login": user.get_username(),
            "roles": sorted(roles_of(user)),
            "party": party_of(user),
            "todos": todos,
        }
        return Response(CallerSerializer(caller).data)


class JobSerializer(SapSerializer):
    progress = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = ("id", "title", "created", "progress", "status", "outcome")

    def get_progress(self, job: Job) -> dict[str, Any]:
        return progress_of(job)._asdict()


def accepted(job: Job) -> Response:
    """The answer to a write that goes on in the background."""
    job.refresh_from_db()
    return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)


class Jobs(SapViewSet):
    """Work in the background. Ask until the status is `done` or `failed`."""

    queryset = Job.objects.none()
    serializer_class = JobSerializer
    roles = SIGNED_IN
    filterset_fields = ("status",)

    def get_queryset(self) -> QuerySet[Job]:
        return jobs_of(self.request.user).order_by("-created")
