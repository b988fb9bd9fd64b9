"""The monthly settlement and the forecast reports in the API. Statements are served with the other documents."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from sap.core.market_time import market_day
from sap.documents.models import Document
from sap.web.api.base import SapSerializer, SapViewSet
from sap.web.roles import APPROVER, OFFICE, READERS, SIGNED_IN, TSO
from settlement.reserves.kinds import REPORT
from settlement.reserves.models import ReserveMonth
from settlement.reserves.rules.report import report_period
from settlement.reserves.services.reports import publish_report
from settlement.reserves.services.statements import settle_month


class ReserveMonthSerializer(SapSerializer):
    class Meta:
        model = ReserveMonth
        fields = "__all__"


class MonthToSettleSerializer(serializers.Serializer):
    month = serializers.DateField(input_formats=["%Y-%m"], help_text="As 2025-03.")


class ForecastReportSerializer(SapSerializer):
    class Meta:
        model = Document
        fields = ("number", "issued", "content")


class ReportToPublishSerializer(serializers.Serializer):
    period = serializers.CharField(max_length=7, help_text="As 2025-Q1 or 2025.")


class BalancingMonths(SapViewSet):
    """Each month's comparison with the day-ahead market, as it was last settled."""

    queryset = ReserveMonth.objects.all()
    serializer_class = ReserveMonthSerializer
    roles = READERS | TSO
    write_roles = APPROVER
    shared = True

    @extend_schema(request=MonthToSettleSerializer)
    def create(self, request: Request) -> Response:
        """Issues the month's statements. The answer is 200 if nothing was left to settle."""
        month = self.valid(MonthToSettleSerializer)["month"]
        issued = settle_month(month, market_day(timezone.now()), notify=True)
        return Response(self.get_serializer(self.get_queryset().get(month=month)).data, 201 if issued else 200)


class ForecastReports(SapViewSet):
    """Reports on forecast efficiency. The amounts in `content` are cents."""

    queryset = Document.objects.filter(kind=REPORT.name)
    serializer_class = ForecastReportSerializer
    roles = SIGNED_IN
    write_roles = OFFICE
    shared = True

    @extend_schema(request=ReportToPublishSerializer)
    def create(self, request: Request) -> Response:
        period = report_period(self.valid(ReportToPublishSerializer)["period"])
        return Response(self.get_serializer(publish_report(period, market_day(timezone.now()))).data, 201)
