import json
import logging
from unittest.mock import patch

import pytest
from django.db import OperationalError

from sap.operations.logs import JsonLines

pytestmark = pytest.mark.django_db


def test_a_probe_needs_no_login_or_host_name(client):
    response = client.get("/health/", headers={"Host": "balancer.example"})
    assert (response.status_code, response.json()) == (200, {"database": "ok", "storage": "ok"})


def test_a_part_that_is_down_is_named_but_its_error_is_not(client):
    with patch("sap.registry.models.MarketClock.objects.exists", side_effect=OperationalError("password hunter2")):
        response = client.get("/health/")
    assert (response.status_code, response.json()) == (503, {"database": "down", "storage": "ok"})


def test_a_request_is_logged_as_one_line_of_json_without_its_query(client, caplog):
    with caplog.at_level(logging.INFO, "sap"):
        client.get("/admin/%0Aforged/?q=secret")
    line = JsonLines().format(next(record for record in caplog.records if record.msg == "request"))
    assert ("\n" in line, "secret" in line) == (False, False)
    assert json.loads(line).items() >= {"event": "request", "method": "GET", "path": "/admin/\nforged/"}.items()
