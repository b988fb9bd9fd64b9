"""The folder that holds all state, and the secret key generated into it."""

import os
import secrets
import tempfile
from pathlib import Path

import environ

env = environ.Env()
SAP_HOME = Path(os.environ.get("SAP_HOME") or "sap-data").absolute()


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
