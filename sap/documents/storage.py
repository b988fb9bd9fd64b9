"""Rendering each document once, and keeping the result in Django's storage."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.module_loading import import_string

from sap.core.digests import sha256
from sap.core.errors import Refusal
from sap.documents.kinds import KINDS, kind_named
from sap.documents.models import Document, StoredFile
from sap.tasks import fan_out, task

Progress = Callable[[int, int], None]  # done, of how many


def render(document: Document, extension: str) -> bytes:
    """Renders afresh, and stores nothing. It also takes a document that is not issued."""
    kind = kind_named(document.kind)
    if extension not in kind.renderers:
        raise Refusal(f"{document.number} is not available as {extension}.", f"Ask for {' or '.join(kind.renderers)}.")
    return bytes(import_string(kind.renderers[extension])(document))


def file_name(document: Document, extension: str) -> str:
    return re.sub(r"[^\w.-]+", "_", f"{document.number} {document.party_code}".strip()) + f".{extension}"


def file_of(document: Document, extension: str) -> bytes:
    """The stored copy, rendered first if nobody has asked for it yet."""
    stored = document.files.filter(extension=extension).first() or _store(document, extension)
    try:
        with default_storage.open(stored.path) as file:
            data = bytes(file.read())
    except FileNotFoundError:
        raise Refusal(f"The stored file {stored.path} is missing.", "Restore it from a backup.") from None
    if sha256(data) != stored.sha256:
        raise Refusal(f"The stored file {stored.path} has been changed.", "Restore it from a backup.")
    return data


def _store(document: Document, extension: str) -> StoredFile:
    """The file comes first and its record second, so a crash leaves at worst a file that nothing names."""
    data = render(document, extension)
    wanted = f"{kind_named(document.kind).folder}/{document.issued:%Y-%m}/{file_name(document, extension)}"
    path = default_storage.save(wanted, ContentFile(data))
    stored, created = StoredFile.objects.get_or_create(
        document=document, extension=extension, defaults={"path": path, "sha256": sha256(data)}
    )
    if not created:
        default_storage.delete(path)
    return stored


@task
def store_file(number: str, extension: str) -> None:
    if not StoredFile.objects.filter(document_id=number, extension=extension).exists():
        _store(Document.objects.get(number=number), extension)


def store_missing(progress: Progress | None = None, *, for_export: bool = False) -> int:
    """Renders, on all cores or workers, the PDFs not yet stored; for an export, its other formats too."""
    calls = [
        (number, extension)
        for kind in KINDS
        for extension in kind.renderers
        if extension in kind.exported and (for_export or extension == "pdf")
        for number in _lacking(kind.name, extension)
    ]
    for done, _ in enumerate(fan_out(store_file, calls), 1):
        if progress:
            progress(done, len(calls))
    return len(calls)


def _lacking(kind: str, extension: str) -> Iterable[str]:
    lacking = Document.objects.filter(kind=kind).exclude(files__extension=extension)
    return lacking.order_by("position").values_list("number", flat=True)


def export_documents(folder: Path) -> int:
    count = 0
    for kind in KINDS:
        for document in Document.objects.filter(kind=kind.name).iterator():
            for extension in kind.renderers.keys() & kind.exported:
                (folder / kind.folder).mkdir(parents=True, exist_ok=True)
                (folder / kind.folder / file_name(document, extension)).write_bytes(file_of(document, extension))
                count += 1
    return count
