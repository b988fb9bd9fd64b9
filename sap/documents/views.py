"""Issued documents and their files. A party gets only its own."""

import io
import zipfile
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from sap.documents.explaining import EXPLAINERS, Amount
from sap.documents.kinds import kind_named
from sap.documents.links import amount_url, document_url, file_url
from sap.documents.models import Document
from sap.documents.storage import file_name, file_of
from sap.web.access import allow, visible
from sap.web.lists import list_page
from sap.web.pages import download, panels_page
from sap.web.panels import Col, Facts, Listing, in_euros, link
from sap.web.roles import NOBODY, PARTIES


def documents_of(user: Any) -> QuerySet[Document]:
    return visible(Document.objects.order_by("-issued", "-position"), user, participant="participant", tso="tso")


def title_of(document: Document) -> str:
    return kind_named(document.kind).title


def file_links(user: Any, document: Document) -> list[tuple[str, str]]:
    extensions = kind_named(document.kind).renderers
    return [(extension.upper(), file_url(user, document.number, extension)) for extension in extensions]


def document_facts(user: Any, document: Document) -> Facts:
    facts: list[tuple[str, Any]] = [("Document", title_of(document)), ("Issued", document.issued)]
    if party := document.content.get("party"):
        facts += [("To", party["name"]), ("Billing month", f"{document.period:%B %Y}")]
    if document.due:
        payer = "Payable to the platform" if document.total > 0 else "Payable by the platform"
        facts += [(payer, in_euros(abs(document.total))), ("Due", document.due), ("Reference", document.reference)]
    related = [("Part of", document.part_of_id)] if document.part_of_id else []
    related += [("Includes", number) for number in document.parts.values_list("number", flat=True)]
    return Facts("", [*facts, *((label, link(number, document_url(user, number))) for label, number in related)])


def amount_listings(user: Any, document: Document) -> Iterator[Listing]:
    def label(amount: Amount) -> str:
        return format_html("<strong>{}</strong>", amount.label) if amount.is_total else amount.label

    columns = [
        Col("Item", label),
        Col("EUR", "cents", "money", link=lambda amount: amount_url(user, document.number, amount.key)),
    ]
    amounts = [a for explainer in EXPLAINERS if explainer.kind == document.kind for a in explainer.amounts(document)]
    for group, members in groupby(amounts, lambda amount: amount.group):
        yield Listing(group, columns, members)


@allow(PARTIES, write=NOBODY)
def documents(request: HttpRequest) -> HttpResponse:
    user, rows = request.user, documents_of(request.user).defer("content")
    columns = [
        Col("Number", "number", link=lambda row: document_url(user, row.number)),
        Col("Document", title_of),
        Col("Billing month", "period", "month"),
        Col("Issued", "issued"),
        Col("Due", "due"),
        Col("You owe (EUR)", "total", "money", link=lambda row: document_url(user, row.number)),
        Col("File", lambda row: "PDF", link=lambda row: file_url(user, row.number, "pdf")),
    ]
    years = [day.year for day in rows.dates("issued", "year", "DESC")]
    return list_page(
        request,
        "Documents",
        rows,
        columns,
        search=["number", "reference"],
        filters={"Kind": "kind", "Billing month": "period"},
        intro="All that was issued to you. A negative amount is owed to you.",
        links=[(f"{year} as ZIP", reverse("portal:year_zip", args=[year])) for year in years],
    )


@allow(PARTIES, write=NOBODY)
def document(request: HttpRequest, number: str) -> HttpResponse:
    user = request.user
    found = get_object_or_404(documents_of(user), number=number)
    return panels_page(
        request,
        f"{title_of(found)} {number}",
        [document_facts(user, found), *amount_listings(user, found)],
        intro="Open any amount to see how it came about.",
        links=file_links(user, found),
        parent=("Documents", reverse("portal:documents")),
    )


def served(document: Document, extension: str) -> HttpResponse:
    if extension not in kind_named(document.kind).renderers:
        raise Http404
    return download(file_of(document, extension), file_name(document, extension))


def document_file(request: HttpRequest, number: str, extension: str) -> HttpResponse:
    return served(get_object_or_404(documents_of(request.user), number=number), extension)


def zipped_year(user: Any, year: int) -> HttpResponse:
    found = documents_of(user).filter(issued__year=year) if 0 < year < 9999 else []
    if not found:
        raise Http404
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for document in found:
            kind = kind_named(document.kind)
            for extension in kind.renderers:
                archive.writestr(f"{kind.folder}/{file_name(document, extension)}", file_of(document, extension))
    return download(data.getvalue(), f"documents-{year}.zip")


@allow(PARTIES, write=NOBODY)
def year_zip(request: HttpRequest, year: int) -> HttpResponse:
    return zipped_year(request.user, year)
