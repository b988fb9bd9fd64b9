import builtins
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

import pytest
from pypdf import PdfReader

from sap.core.errors import Refusal
from sap.documents import pdf
from sap.documents.issuing import issue, unissued
from sap.documents.storage import render
from sap.registry.services import the_operator
from tests.reading_pdfs import pages_of


def test_names_of_every_european_script_are_set_in_the_bundled_font(letter):
    name = "Černý Łódź Ενέργεια Електро"
    data = render(issue([letter(name=name)], notify=False)[0], "pdf")
    assert name in pages_of(data)[0]
    fonts = PdfReader(BytesIO(data)).pages[0]["/Resources"]["/Font"].values()
    assert all("SAP-Sans" in font.get_object()["/BaseFont"] for font in fonts)


def test_only_a_document_without_a_number_is_watermarked(letter):
    [preview] = pages_of(render(unissued(letter(), the_operator().frozen()), "pdf"))
    [issued] = pages_of(render(issue([letter()], notify=False)[0], "pdf"))
    assert "DRAFT" in preview
    assert "DRAFT" not in issued
    assert "TEST-2025-000001" in issued
    assert "Page 1 of 1" in issued


def test_markup_in_a_name_stays_text(letter):
    name = '<b>A</b> & "B"'
    assert name in pages_of(render(issue([letter(name=name)], notify=False)[0], "pdf"))[0]


def test_a_pdf_fetches_neither_a_url_nor_a_file(tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "note.txt").write_text("private")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        data = pdf.html_to_pdf(
            f'<link rel="stylesheet" href="{url}/a.css"><img src="{url}/b.png">'
            f'<link rel="attachment" href="{(tmp_path / "note.txt").as_uri()}">'
        )
        server.shutdown()
    assert asked == []
    assert not PdfReader(BytesIO(data)).attachments


def test_missing_system_libraries_are_named_with_the_command_that_installs_them(monkeypatch):
    real_import = builtins.__import__

    def without_pango(name, *arguments):
        if name == "weasyprint":
            raise OSError("cannot load library 'libpango-1.0-0': no such file")
        return real_import(name, *arguments)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    with pytest.raises(Refusal, match=r"apt-get install libpango-1\.0-0"):
        pdf._press(process=-1)
