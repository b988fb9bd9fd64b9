"""HTML to PDF, with bundled fonts and no access to the network or to files."""

import gc
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

from django.template.loader import render_to_string

from sap.core.errors import Refusal
from sap.documents.kinds import kind_named
from sap.documents.models import Document

FONT_FACES = {400: "SourceSansPro-Regular.ttf", 600: "SourceSansPro-Semibold.ttf"}
HOW_TO_INSTALL = (
    "On Debian or Ubuntu run `sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0`; "
    "on Fedora `sudo dnf install pango`; on macOS `brew install pango`. "
    "Until then, --no-pdf does everything but the PDFs."
)

_one_at_a_time = threading.Lock()  # Pango's font map may not be shared between threads


@dataclass(frozen=True)
class Press:
    """What is set up once and used for every PDF."""

    weasyprint: Any
    fonts: Any
    stylesheet: Any
    fetcher: Any


def document_pdf(document: Document, template: str, **context: Any) -> bytes:
    """A document through a template that extends documents/base.html."""
    return html_to_pdf(document_html(document, template, **context))


def document_html(document: Document, template: str, **context: Any) -> str:
    standard = {
        "document": document,
        "content": document.content,
        "issuer": document.content["issuer"],
        "party": document.content["party"],
        "title": kind_named(document.kind).title,
        "number": document.number,
        "issued": document.issued,
        "draft": not document.number,
    }
    return render_to_string(template, standard | context)


def html_to_pdf(html: str, **options: Any) -> bytes:
    """The options are those of WeasyPrint's `write_pdf`."""
    with _one_at_a_time, _collecting_afterwards():
        press = the_press()
        options |= {"stylesheets": [press.stylesheet], "font_config": press.fonts}
        return bytes(press.weasyprint.HTML(string=html, url_fetcher=press.fetcher).write_pdf(**options))


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """A layout's many boxes all live until its end, so looking for garbage on the way only costs time."""
    if not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        gc.collect(0)


def the_press() -> Press:
    return _press(os.getpid())


def stylesheet() -> str:
    folder = Path(str(files("font_source_sans_pro")), "files")
    faces = [(weight, (folder / name).as_uri()) for weight, name in FONT_FACES.items()]
    return render_to_string("documents/print.css", {"faces": faces})


@cache
def _press(process: int) -> Press:
    """One for each process, because Pango's threads do not survive a fork."""
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
    except OSError as error:
        cause = f"PDFs need the system library Pango, which could not be loaded ({str(error).partition(':')[0]})."
        raise Refusal(cause, HOW_TO_INSTALL) from None
    fonts = FontConfiguration()
    # A worker process ends without collecting garbage, which would leave its copies of the fonts behind.
    Finalize(None, fonts.__del__, exitpriority=0)
    bundled = weasyprint.URLFetcher(allowed_protocols=["file"])
    css = weasyprint.CSS(string=stylesheet(), font_config=fonts, url_fetcher=bundled)
    return Press(weasyprint, fonts, css, weasyprint.URLFetcher(allowed_protocols=["data"]))
