"""Pages and forms that look right wherever they are: in the admin, the portal or the public site."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from sap.core.errors import Refusal
from sap.core.market_time import GIVE_A_YEAR, YEARS
from sap.core.money import Cents, euros, to_cents
from sap.web.access import has_role, party_of
from sap.web.hooks import PORTAL_MENU, PUBLIC_MENU
from sap.web.menus import may_open, menu
from sap.web.roles import PARTIES, STAFF

Outcome = str | HttpResponse | None  # a message of success, or a response to give in place of the redirect
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "zip": "application/zip",
}


def frame_of(request: HttpRequest) -> dict[str, Any]:
    if not request.path.startswith("/public/"):
        if has_role(request.user, STAFF):
            request.current_app = admin.site.name
            return {**admin.site.each_context(request), "frame": "admin/frame.html"}
        if has_role(request.user, PARTIES):
            return {"frame": "portal/base.html", "menu": menu(request, PORTAL_MENU), "party": party_of(request.user)}
    return {"frame": "public/base.html", "menu": menu(request, PUBLIC_MENU)}


def page(
    request: HttpRequest,
    template: str,
    title: str,
    *,
    links: Iterable[tuple[str, str]] = (),
    status: int = 200,
    **context: Any,
) -> HttpResponse:
    """The template extends web/page.html. `links` become buttons, for those who may open them."""
    buttons = [(text, url) for text, url in links if url.startswith("?") or may_open(request.user, url)]
    return render(request, template, {**frame_of(request), "title": title, "links": buttons, **context}, status=status)


def panels_page(request: HttpRequest, title: str, panels: Iterable[Any], **context: Any) -> HttpResponse:
    """A page that needs no template: figures, facts, charts and listings, one below the other."""
    return page(request, "web/page.html", title, panels=list(panels), **context)


def form_page(
    request: HttpRequest,
    title: str,
    act: Callable[[dict[str, Any]], Outcome],
    *,
    back: str,
    form: Callable[..., forms.BaseForm] = forms.Form,
    initial: dict[str, Any] | None = None,
    submit: str = "Confirm",
    template: str = "web/form.html",
    **context: Any,
) -> HttpResponse:
    """Asks, then calls `act` with the cleaned data and returns to `back`. Without a form it is a confirmation."""
    posted = request.method == "POST"
    filled = form(data=request.POST if posted else None, files=request.FILES if posted else None, initial=initial)
    if posted and filled.is_valid():
        try:
            outcome = act(filled.cleaned_data)
        except Refusal as refusal:
            show_refusal(filled, refusal)
        else:
            if isinstance(outcome, HttpResponse):
                return outcome
            if outcome:
                messages.success(request, outcome)
            return redirect(back)
    return page(request, template, title, form=filled, submit=submit, back=back, **context)


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    for problem in refusal.problems:
        if problem.column in form.fields and not problem.row:
            form.add_error(problem.column, f"{problem.cause} {problem.remedy}")
        else:
            form.add_error(None, str(problem))


def download(data: bytes, name: str, *, inline: bool = False) -> HttpResponse:
    name = "".join(character if character.isprintable() and character not in "/\\" else "_" for character in name)
    response = HttpResponse(data, CONTENT_TYPES.get(name.rpartition(".")[2], "application/octet-stream"))
    response["Content-Disposition"] = content_disposition_header(not inline, name) or "attachment"
    return response


class EurosField(forms.DecimalField):
    """Typed in euros; its initial and cleaned values are cents."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=14, decimal_places=2, **options)

    def prepare_value(self, value: Any) -> Any:
        return euros(value) if isinstance(value, int) else value

    def clean(self, value: Any) -> Cents | None:
        amount = super().clean(value)
        return None if amount is None else to_cents(amount)


def _within_the_years(moment: datetime) -> None:
    if moment.year not in YEARS:
        raise forms.ValidationError(GIVE_A_YEAR)


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]


class MomentField(forms.DateTimeField):
    """In market time."""

    default_validators = [_within_the_years]
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
