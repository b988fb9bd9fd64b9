import os
import tempfile
from pathlib import Path

os.environ["SAP_HOME"] = str(Path(tempfile.gettempdir(), f"sap-tests-{os.getuid()}"))

from sap.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
SAP_BROKER_URL = ""
SAP_PROCESSES = 1
SAP_BACKGROUND_INLINE = True
WHITENOISE_AUTOREFRESH = True  # else every test client would list all static files first
