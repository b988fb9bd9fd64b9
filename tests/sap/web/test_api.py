import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema

from sap.files.models import Load
from sap.registry.models import Holiday
from settlement.prices.models import ShortTermIncome

HOLIDAYS = "/api/v1/inputs/holidays/"


def test_a_repeated_write_gives_the_first_answer_and_writes_nothing(api):
    client, key = api("finance"), {"Idempotency-Key": "one"}
    first = client.post(HOLIDAYS, {"date": "2025-12-24", "name": "Eve"}, headers=key)
    client.post(HOLIDAYS, {"date": "2025-12-24", "name": "Corrected since"})
    again = client.post(HOLIDAYS, {"name": "Eve", "date": "2025-12-24"}, headers=key)
    assert (again.status_code, again.json()) == (201, first.json())
    assert Holiday.objects.get().name == "Corrected since"
    assert client.post(HOLIDAYS, {"date": "2025-12-31"}, headers=key).status_code == 409
    assert api("finance", name="other").post(HOLIDAYS, {"date": "2025-12-31"}, headers=key).status_code == 201


def test_a_refused_write_names_row_and_column_and_leaves_its_key_free(api):
    client, key = api("finance"), {"Idempotency-Key": "one"}
    refused = client.post(HOLIDAYS, [{"date": "2025-12-24"}, {"date": "soon"}], headers=key)
    assert [(problem["row"], problem["column"]) for problem in refused.json()["problems"]] == [(2, "date")]
    assert not Holiday.objects.exists()
    assert client.post(HOLIDAYS, [{"date": "2025-12-24"}], headers=key).status_code == 201


@pytest.mark.parametrize(
    "body", ["", "{", "[]", "[1]", '"x"', "null", '{"date": NaN}', '{"day": 1}', '{"date": {"a": []}}']
)
def test_a_malformed_body_is_a_400_with_problems(api, body):
    response = api("finance").post(HOLIDAYS, body, content_type="application/json")
    assert response.status_code == 400
    assert response.json()["problems"][0]["cause"]


def test_amounts_go_in_exactly_and_come_out_as_strings(api, market):
    market.load_parties()
    client, url = api("finance"), "/api/v1/inputs/short_term_income/"
    body = '{"border": "DE-FR", "start": "2025-01-01", "end": "2025-02-01", '
    body += '"day_ahead": 999999999999.99, "intraday": "-0.1"}'
    assert client.post(url, body, content_type="application/json").status_code == 201
    assert ShortTermIncome.objects.get().day_ahead == 99999999999999
    [row] = client.get(url, {"border": "de-fr", "start": "2025-01-01"}).json()["results"]
    assert (row["day_ahead"], row["intraday"], row["origin"]) == ("999999999999.99", "-0.10", "the API")
    assert client.get(url, {"start": "2025-02-01"}).json()["count"] == 0
    assert client.get(url, {"start": "never"}).status_code == 400


def test_files_can_be_tried_and_then_loaded_once(api):
    def send(**form):
        files = [SimpleUploadedFile("holidays.csv", b"date\n03/04/2025\n")]
        headers = {"Idempotency-Key": str(form)}
        return client.post("/api/v1/loads/", {"files": files, **form}, format="multipart", headers=headers)

    client = api("finance")
    assert send().status_code == 400
    assert send(dates="mdy", dry_run=True).json()["tables"][0]["added"] == 1
    assert not Load.objects.exists()
    assert [send(dates="mdy").json()["tables"][0]["added"] for _ in range(2)] == [1, 1]
    assert str(Holiday.objects.get().date) == "2025-03-04"


def test_lists_come_in_pages(api):
    client = api("auditor")
    first = client.get("/api/v1/zones/", {"page_size": 2}).json()
    second = client.get(first["next"]).json()
    assert len({zone["code"] for zone in first["results"] + second["results"]}) == 4


def test_a_filter_does_not_tell_which_other_parties_exist(api, market):
    market.load_parties()
    answers = [api("participant", "P01").get("/api/v1/invoices/", {"participant": code}) for code in ("P02", "P99")]
    assert [(answer.status_code, answer.json()["count"]) for answer in answers] == [(200, 0)] * 2


def test_the_openapi_document_is_public_valid_and_complete(client, db):
    GENERATOR_STATS.reset()
    schema = SchemaGenerator().get_schema(request=None, public=True)
    assert client.get("/api/v1/schema/?format=json").json()["paths"].keys() == schema["paths"].keys()
    validate_schema(schema)
    assert schema["components"]["schemas"]["Invoice"]["properties"]["payable"]["type"] == "string"
    assert "Idempotency-Key" in str(schema["paths"]["/api/v1/loads/"]["post"])
    assert not GENERATOR_STATS, "drf-spectacular could not describe some views: see its warnings"


def test_a_year_at_the_end_of_the_calendar_is_refused(db, api):
    response = api("finance").post("/api/v1/balancing-days/", {"day": "9999-12-31"}, format="json")
    assert (response.status_code, "out of range" in response.json()["detail"]) == (400, True)
