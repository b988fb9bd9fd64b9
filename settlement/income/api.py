"""TSO statements in the API."""

from sap.web.api.base import SapSerializer, SapViewSet, exact
from sap.web.roles import READERS, TSO
from settlement.income.models import StatementLine


class StatementLineSerializer(SapSerializer):
    class Meta:
        model = StatementLine
        fields = "__all__"


class StatementLines(SapViewSet):
    """Congestion income by border and delivery month. A TSO sees its own. The files are under `documents`."""

    queryset = StatementLine.objects.all()
    serializer_class = StatementLineSerializer
    roles = READERS | TSO
    tso_field = "tso"
    filterset_fields = {
        **exact("tso", "border", "document", "billing_month"),
        "delivery_month": ["exact", "gte", "lte"],
    }
