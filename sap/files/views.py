"""Uploading files, and blank templates."""

from django.http import Http404, HttpRequest, HttpResponse

from sap.files.declarations import TABLES
from sap.web.access import allow
from sap.web.lists import spreadsheet
from sap.web.roles import NOBODY, READERS


@allow(READERS, write=NOBODY)
def blank_template(request: HttpRequest, name: str) -> HttpResponse:
    table = next((table for table in TABLES if table.name == name), None)
    if table is None:
        raise Http404
    return spreadsheet(table.name, [column.name for column in table.columns], [], request.GET.get("export", "xlsx"))
