"""Files, folders and archives."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sap.core.errors import Problem, Refusal
from sap.files.reading import limits
from sap.files.sheets import Blob

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, LookupError, ArithmeticError)


def blobs_at(paths: Iterable[Path]) -> list[Blob]:
    """The files at these paths, and those inside the folders among them."""
    allowance, files = limits.Allowance(), {}
    try:
        for path in paths:
            for file, name in _files_at(path):
                size = file.stat().st_size
                limits.check_size(name, size, limits.FILE_BYTES)
                allowance.claim_files(name, 1, size)
                files[file.absolute()] = name
        return [_blob(file, name) for file, name in files.items()]
    except OSError as error:
        cause = "There is no such file or folder." if isinstance(error, FileNotFoundError) else f"{error.strerror}."
        raise Refusal(Problem(cause, "Check the path.", str(error.filename))) from None


def _files_at(path: Path) -> Iterator[tuple[Path, str]]:
    if not path.is_dir():
        yield path, path.name
        return
    inside = sorted(file for file in path.rglob("*") if not file.is_dir())
    if not inside:
        raise Refusal(Problem("The folder is empty.", "Check the path.", str(path)))
    for file in inside:
        yield file, file.relative_to(path).as_posix()


def _blob(file: Path, name: str) -> Blob:
    with file.open("rb") as stream:
        data = stream.read(limits.FILE_BYTES + 1)  # a pipe has no size to check beforehand
    return Blob(name.encode(errors="replace").decode(), data)


def is_system_file(name: str) -> bool:
    """What file managers and spreadsheets leave beside people's files."""
    parts = name.lower().split("/")
    litter = parts[-1] in (".ds_store", "thumbs.db", "desktop.ini", ".gitkeep", ".gitignore")
    return litter or parts[-1].startswith(("._", "~$", ".~lock.")) or "__macosx" in parts or ".git" in parts


def is_archive(blob: Blob) -> bool:
    return blob.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def opened(blob: Blob, allowance: limits.Allowance) -> Iterator[zipfile.ZipFile]:
    """A ZIP, XLSX or ODS file. No member unpacks to more than it declares, so the declared sizes are the test."""
    if blob.data.count(b"PK\x01\x02") > limits.FILES:
        raise limits.LimitExceeded(blob.name, f"{limits.FILES:,} files in one load")
    try:
        with zipfile.ZipFile(io.BytesIO(blob.data)) as archive:
            members = archive.infolist()
            allowance.claim_files(blob.name, len(members), sum(member.file_size for member in members))
            if any(member.flag_bits & 1 for member in members):
                raise Refusal(Problem("The archive is protected by a password.", "Unpack it first.", blob.name))
            # Python puts no bound on the memory that unpacking the other methods takes.
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise Refusal(Problem("The archive uses an unusual compression.", "Unpack it first.", blob.name))
            yield archive
    except (*_DAMAGE, NotImplementedError):
        raise Refusal(Problem("The file is damaged or cut short.", "Save or download it again.", blob.name)) from None


def members(archive: zipfile.ZipFile, file: str) -> Iterator[Blob]:
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        if not member.is_dir():
            name = f"{file}/{member.filename}".replace("\\", "/")
            limits.check_size(name, member.file_size, limits.FILE_BYTES)
            with archive.open(member) as stream:
                yield Blob(name, stream.read(member.file_size + 1))
