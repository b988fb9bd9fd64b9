"""Uploading files, blank templates and output tables."""

from dataclasses import fields
from typing import Any
from uuid import UUID

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst

from sap.files.declarations import EXPORTS, FORMATS, TABLES
from sap.files.sheets import ReadOptions
from sap.files.uploads import SHOWN_ROWS, check_upload, receive, store_upload
from sap.web.access import allow
from sap.web.facts import table_or_404
from sap.web.jobs import start_job
from sap.web.lists import spreadsheet
from sap.web.models import Upload
from sap.web.pages import download, form_page, page, panels_page
from sap.web.panels import Col, Listing, badge
from sap.web.roles import FINANCE, NOBODY, READERS
from sap.web.spreadsheets import Tab, workbook

SHOWN_PROBLEMS = 500
TONES = {"New": "good", "Changed": "warn", "Withdrawn": "bad"}
PROBLEM_COLUMNS = [Col(capfirst(name), name) for name in ("file", "row", "column", "cause", "remedy")]
COUNT_COLUMNS = [
    Col("Table", "table"),
    Col("New", "added", "number"),
    *(Col(capfirst(name), name, "number") for name in ("changed", "withdrawn", "unchanged")),
]
ROW_COLUMNS = [
    Col("Change", lambda row: badge(row["change"], TONES[row["change"]])),
    Col("Row", "key"),
    Col("Values", "values"),
    Col("From", "origin"),
]


class OptionsForm(forms.Form):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for option in fields(ReadOptions):
            common: Any = {"required": False, "help_text": option.metadata["help"]}
            choices = [(choice, choice) for choice in option.metadata.get("choices", ())]
            self.fields[option.name] = (
                forms.ChoiceField(choices=[("", "Work it out"), *choices], **common)
                if choices
                else forms.CharField(**common)
            )


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class ManyFilesField(forms.FileField):
    widget = ManyFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class UploadForm(forms.Form):
    sent = ManyFilesField(
        label="Files", allow_empty_file=True, help_text="CSV, XLSX, ODS, ZIP, or a published file as it was downloaded."
    )


def _check(request: HttpRequest, upload: Upload) -> HttpResponse:
    back = upload.get_absolute_url()
    return redirect(start_job("Checking the files", check_upload, str(upload.pk), user=request.user, next_url=back))


@allow(FINANCE)
def upload(request: HttpRequest) -> HttpResponse:
    recent = Upload.objects.filter(user__username=request.user.get_username()).defer("preview").order_by("-created")[:5]
    columns = [
        Col("Files", str, link=Upload.get_absolute_url),
        Col("Sent", "created"),
        Col("State", lambda row: badge("Stored", "good") if row.stored else badge("Not stored")),
    ]
    return form_page(
        request,
        "Upload files",
        lambda data: _check(request, receive(data["sent"], {}, request.user, timezone.now())),
        back=reverse("admin:index"),
        form=UploadForm,
        submit="Check",
        template="files/upload.html",
        intro="You will see every error, and what would change, before anything is stored.",
        links=[("Blank templates", reverse("admin:tables"))],
        recent=Listing("Your last uploads", columns, recent, "None yet."),
        formats=[published.name for published in FORMATS],
    )


@allow(FINANCE)
def upload_preview(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = get_object_or_404(Upload, pk=pk, user=request.user)
    options = OptionsForm(data=request.POST if "check" in request.POST else None, initial=found.options)
    if "digest" in request.POST:
        arguments, back = (str(pk), request.POST["digest"]), found.get_absolute_url()
        return redirect(start_job("Storing the files", store_upload, *arguments, user=request.user, next_url=back))
    if options.is_valid() and Upload.objects.filter(pk=pk, stored=False).update(
        options=options.cleaned_data, preview=None
    ):
        return _check(request, found)
    preview = found.preview or {"problems": [], "tables": []}
    problems, tables = preview["problems"], preview["tables"]
    if "export" in request.GET:
        rows = ([column.of(problem) for column in PROBLEM_COLUMNS] for problem in problems)
        return spreadsheet("Errors", [column.title for column in PROBLEM_COLUMNS], rows, "xlsx")
    cut = f"The first {SHOWN_PROBLEMS} are shown; the spreadsheet has all." if problems[SHOWN_PROBLEMS:] else ""
    panels = [Listing("Errors", PROBLEM_COLUMNS, problems[:SHOWN_PROBLEMS], note=cut)] if problems else []
    if tables and not problems:
        panels = [Listing("", COUNT_COLUMNS, tables), *(_rows_of(table) for table in tables if table["rows"])]
    return page(
        request,
        "files/preview.html",
        "Stored" if found.stored else "What would change",
        intro=str(found),
        parent=("Upload files", reverse("admin:upload")),
        links=[("Errors as a spreadsheet", "?export=xlsx")] if problems else [],
        upload=found,
        panels=panels,
        form=options,
    )


def _rows_of(table: dict[str, Any]) -> Listing:
    count = table["added"] + table["changed"] + table["withdrawn"]
    note = f"The first {SHOWN_ROWS} of {count:,} rows." if count > SHOWN_ROWS else ""
    return Listing(table["table"], ROW_COLUMNS, table["rows"], note=note)


def _table_columns(route: str, *extensions: str) -> list[Col]:
    def file_column(extension: str) -> Col:
        return Col(
            extension.upper(),
            lambda _: "Download",
            link=lambda table: f"{reverse(route, args=[table.name])}?export={extension}",
        )

    about = Col("What", lambda table: table.description.replace("`", ""))
    return [Col("Table", "name"), about, *map(file_column, extensions)]


@allow(READERS, write=NOBODY)
def tables(request: HttpRequest) -> HttpResponse:
    listing = Listing("", _table_columns("admin:template", "xlsx", "csv"), sorted(TABLES, key=lambda table: table.name))
    intro = "One for each input table. The XLSX explains every column in a note on its heading."
    return panels_page(request, "Blank templates", [listing], intro=intro, links=[("Upload", reverse("admin:upload"))])


@allow(READERS, write=NOBODY)
def blank_template(request: HttpRequest, name: str) -> HttpResponse:
    table = table_or_404(name)
    header = [column.name for column in table.columns]
    if request.GET.get("export") == "csv":
        return download(f"{','.join(header)}\n".encode(), f"{name}.csv")
    needs = ("Identifies the row" if c.key else "Optional" if c.optional else "Required" for c in table.columns)
    notes = [f"{need}: {c.type.description}. {c.help}" for need, c in zip(needs, table.columns, strict=True)]
    return download(workbook([Tab(name, header, [], [note.replace("`", "") for note in notes])]), f"{name}.xlsx")


@allow(READERS, write=NOBODY)
def outputs(request: HttpRequest) -> HttpResponse:
    listing = Listing("", _table_columns("admin:output", "csv"), sorted(EXPORTS, key=lambda export: export.name))
    return panels_page(request, "Output tables", [listing], intro="The tables of sap export, as they stand now.")


def output_csv(name: str) -> HttpResponse:
    for export in EXPORTS:
        if export.name == name:
            return spreadsheet(name, export.columns, export.rows(), "csv")
    raise Http404(f"There is no table {name}.")


@allow(READERS, write=NOBODY)
def output(request: HttpRequest, name: str) -> HttpResponse:
    return output_csv(name)
