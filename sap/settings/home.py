"""The folder that holds all state, and the secret key generated into it."""

import os
import secrets
import tempfile
from pathlib import Path
from typing import Any

import environ

from sap.core.errors import Refusal

env = environ.Env()
SAP_HOME = Path(os.environ.get("SAP_HOME") or "sap-data").absolute()


def whole_number(variable: str, default: int) -> int:
    try:
        return int(os.environ.get(variable) or default)
    except ValueError:
        raise Refusal(f"{variable} is '{os.environ[variable]}'.", "Set it to a whole number.") from None


def database(default: dict[str, Any]) -> dict[str, Any]:
    if not (url := os.environ.get("DATABASE_URL")):
        return default
    if "://" not in url:
        raise Refusal("DATABASE_URL names no kind of database.", "Write it like postgres://USER@HOST/NAME.")
    return dict(env.db("DATABASE_URL"))


def secret_key() -> str:
    SAP_HOME.mkdir(parents=True, exist_ok=True, mode=0o700)
    if given := os.environ.get("SAP_SECRET_KEY"):
        return given
    path = SAP_HOME / "secret-key"
    if not path.exists():
        # Linked into place whole, so that two first commands agree and a crash leaves no empty key.
        with tempfile.NamedTemporaryFile("w", dir=SAP_HOME) as draft:
            draft.write(secrets.token_urlsafe(64))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text()
    return path.read_text()
