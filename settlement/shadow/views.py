"""Shadow settlement in the portal."""

import io
from collections.abc import Sequence
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html_join

from sap.core.csv_writing import write_csv
from sap.core.market_time import add_months
from sap.core.money import grouped
from sap.documents.links import line_url
from sap.files.reading.limits import FILE_BYTES, check_size
from sap.files.sheets import Blob
from sap.registry.models import Party
from sap.web.access import allow, has_role, participant_of, tso_of, visible
from sap.web.lists import list_page
from sap.web.pages import download, form_page
from sap.web.panels import Col, Figure, Figures, badge, in_euros
from sap.web.roles import NOBODY, PARTIES, TSO
from settlement.income.services.statements import AMOUNTS
from settlement.invoicing.models import Kind
from settlement.shadow import rules
from settlement.shadow.models import ShadowSettlement
from settlement.shadow.reading import TABLE_OF
from settlement.shadow.services import compare, store_figures

TITLE = "Shadow settlement"
MONTH_FORMATS = ["%Y-%m"]
DECIMAL_MARKS = [("", "As the file shows"), ("point", "Point: 1,250.00"), ("comma", "Comma: 1.250,00")]
TEMPLATES = {
    "participant": ["delivery_month", "kind", "auction", "border", "from", "to", "amount"],
    "tso": ["delivery_month", "border", *AMOUNTS],
}
VERDICTS = {
    rules.AGREES: ("Agrees", "good"),
    rules.DIFFERS: ("Differs", "bad"),
    rules.OPPOSITE_SIGN: ("Opposite sign", "warn"),
    rules.ONLY_OWN: ("Not issued", "warn"),
    rules.ONLY_ISSUED: ("Not in the file", "warn"),
}


class UploadForm(forms.Form):
    month = forms.DateField(input_formats=MONTH_FORMATS, widget=forms.DateInput({"type": "month"}, MONTH_FORMATS[0]))
    basis = forms.ChoiceField(choices=ShadowSettlement.Basis.choices, label="Taken as")
    file = forms.FileField(help_text="CSV, XLSX or ODS.")
    decimal = forms.ChoiceField(choices=DECIMAL_MARKS, required=False, label="Decimal mark")


def own_party(user: Any) -> Party:
    return tso_of(user) if has_role(user, TSO) else participant_of(user)


def shadows_for(user: Any) -> QuerySet[ShadowSettlement]:
    return visible(ShadowSettlement.objects.all(), user, participant="participant", tso="tso")


def store_upload(user: Any, data: dict[str, Any]) -> ShadowSettlement:
    file = data["file"]
    check_size(file.name, file.size, FILE_BYTES)
    terms = Blob(file.name, file.read()), data["month"], data["basis"]
    return store_figures(own_party(user), *terms, decimal=data["decimal"], user=user, now=timezone.now())


def _url(shadow: ShadowSettlement) -> str:
    return reverse("portal:shadow", args=[shadow.pk])


@allow(PARTIES, write=NOBODY)
def shadows(request: HttpRequest) -> HttpResponse:
    columns = [
        Col("Month", "month", "month", link=_url),
        Col("Taken as", lambda shadow: f"{shadow.basis} month".capitalize()),
        Col("File", "file"),
        Col("Uploaded", "uploaded_at"),
    ]
    return list_page(
        request,
        TITLE,
        shadows_for(request.user).defer("figures"),
        columns,
        filters={"Month": "month"},
        intro="Upload your own figures for a month, and see line by line where they differ from what was issued.",
        empty="You have uploaded no figures yet.",
        links=[("Upload your figures", reverse("portal:new_shadow"))],
    )


@allow(PARTIES)
def upload(request: HttpRequest) -> HttpResponse:
    role = own_party(request.user).ROLE
    kinds = f" The kinds are {', '.join(Kind.values)}." if role == "participant" else ""
    return form_page(
        request,
        "Upload your figures",
        lambda data: redirect(_url(store_upload(request.user, data))),
        back=reverse("portal:shadows"),
        form=UploadForm,
        initial={"month": add_months(timezone.localdate(), -1)},
        submit="Compare",
        intro=f"Columns: {', '.join(TEMPLATES[role])}. Leave out any detail that you do not keep. Amounts are euros "
        f"before VAT. {TABLE_OF[role].description}{kinds}",
        links=[("Blank template", reverse("portal:shadow_template"))],
        parent=(TITLE, reverse("portal:shadows")),
    )


@allow(PARTIES, write=NOBODY)
def template(request: HttpRequest) -> HttpResponse:
    role, text = own_party(request.user).ROLE, io.StringIO()
    write_csv(text, TEMPLATES[role], [])
    return download(text.getvalue().encode(), f"{TABLE_OF[role].name}.csv")


def match_columns(user: Any, matches: Sequence[rules.Match]) -> list[Col]:
    def explained(match: rules.Match) -> str:
        links = (
            (line_url(user, line.number, line.position, line.column), line.number, grouped(line.amount))
            for line in match.lines
        )
        return format_html_join("", '<div><a class="sap-link" href="{}">{}</a>: {} </div>', links)

    keys = [
        Col("Delivery", "key.delivery_month"),
        Col("Border", "key.border"),
        Col("Direction", lambda match: match.key.from_zone and f"{match.key.from_zone}→{match.key.to_zone}"),
        Col("Auction", "key.auction"),
    ]
    return [
        Col("Figure", lambda match: dict(Kind.choices).get(match.key.kind, match.key.kind.capitalize())),
        *(column for column in keys if any(map(column.of, matches))),
        Col("Own", "own", "money"),
        Col("Issued", "issued", "money"),
        Col("Difference", "difference", "money"),
        Col("Result", lambda match: badge(*VERDICTS[match.verdict])),
        Col(
            "Rows",
            lambda match: ", ".join(str(row.row) for row in match.own_rows[:5]) + "…" * (len(match.own_rows) > 5),
        ),
        Col("Explanation", explained),
    ]


def headline(matches: Sequence[rules.Match]) -> Figures:
    agreeing = sum(match.verdict == rules.AGREES for match in matches)
    largest = matches[0].difference if matches else 0
    return Figures(
        [
            Figure("Figures that agree", f"{agreeing} of {len(matches)}"),
            Figure("Figures that differ", len(matches) - agreeing),
            Figure("Largest difference", in_euros(largest), "Issued less your own"),
        ]
    )


@allow(PARTIES, write=NOBODY)
def shadow(request: HttpRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(shadows_for(request.user), pk=pk)
    matches = compare(row)
    intro = f"{row.file} against what has been issued by now, in EUR. {TABLE_OF[row.party.ROLE].description}"
    if not any(match.lines for match in matches):
        intro += " Nothing has been issued to you for this month yet."
    if row.left_out:
        intro += f" Rows left out, as they are of other months: {row.left_out}."
    columns, back = match_columns(request.user, matches), (TITLE, reverse("portal:shadows"))
    return list_page(request, str(row), matches, columns, panels=[headline(matches)], intro=intro, parent=back)
