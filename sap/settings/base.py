"""Settings that every command needs. docs/operations.md lists the environment variables."""

import os
from pathlib import Path
from typing import Any

from sap.settings.home import SAP_HOME, database, env, secret_key, whole_number

PACKAGE = Path(__file__).resolve().parent.parent
SHIPPED_TEMPLATES = PACKAGE / "shipped_templates"
TEMPLATE_FOLDER = SHIPPED_TEMPLATES if SHIPPED_TEMPLATES.is_dir() else PACKAGE.parent / "templates"

SECRET_KEY = secret_key()
DEBUG = False

PRODUCT_APPS = [
    "sap.web",
    "sap.files",
    "sap.registry",
    "sap.ledger",
    "sap.documents",
    "sap.documents.mail",
    "sap.operations",
    "sap.demo",
    "clearing.auctions",
    "clearing.rights",
    "clearing.publication",
    "clearing.balancing",
    "clearing.exchange",
    "settlement.prices",
    "settlement.compensation",
    "settlement.invoicing",
    "settlement.income",
    "settlement.payments",
    "settlement.collateral",
    "settlement.bank",
    "settlement.disputes",
    "settlement.standing",
    "settlement.reserves",
    "settlement.cycle",
    "settlement.explanations",
    "settlement.monitoring",
    "settlement.shadow",
    "fees",
]

SQLITE: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": SAP_HOME / "sap.sqlite3",
    "OPTIONS": {
        "transaction_mode": "IMMEDIATE",
        "timeout": 600,
        # Without recursive triggers, INSERT OR REPLACE would slip past the append-only guards.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA recursive_triggers=ON; PRAGMA cache_size=-64000",
    },
}
DATABASES = {"default": database(SQLITE)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

USE_TZ = True
TIME_ZONE = "Europe/Brussels"
LANGUAGE_CODE = "en-gb"
USE_I18N = False
CURRENCIES = ("EUR",)
DEFAULT_CURRENCY = "EUR"

STORAGES: dict[str, dict[str, Any]] = {
    "default": {
        "BACKEND": env.str("SAP_STORAGE_BACKEND", "sap.documents.durable_storage.DurableStorage"),
        "OPTIONS": env.json("SAP_STORAGE_OPTIONS", {"location": str(SAP_HOME / "documents")}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

SAP_BROKER_URL = env.str("SAP_BROKER_URL", "") or env.str("CELERY_BROKER_URL", "")
SAP_PROCESSES = whole_number("SAP_PROCESSES", os.cpu_count() or 1)
SAP_BACKGROUND_INLINE = False
SAP_WORKER_PATIENCE = whole_number("SAP_WORKER_PATIENCE", 60)  # seconds
SAP_DAILY_RUN_HOUR = whole_number("SAP_DAILY_RUN_HOUR", 18)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "sap.operations.logs.JsonLines"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "loggers": {
        "django.request": {"handlers": ["stderr"], "level": "ERROR"},
        **{
            name: {"handlers": ["stderr"], "level": env.str("SAP_LOG_LEVEL", "WARNING").upper()}
            for name in ("sap", "clearing", "settlement", "fees", "celery")
        },
    },
}

EMAIL_FILE_PATH = SAP_HOME / "mail"
EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
EMAIL_TIMEOUT = 30
if os.environ.get("EMAIL_URL"):
    vars().update(env.email_url("EMAIL_URL"))
