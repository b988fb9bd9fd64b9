"""The `sap` command: Django's command line on a data folder that sets itself up, with messages for errors."""

import gc
import os
import sys

import django
from django.core.management import execute_from_command_line
from django.db import InterfaceError, OperationalError

from sap.core.errors import Refusal

NEED_NO_DATABASE = {
    "help",
    "version",
    "check",
    "makemigrations",
    "migrate",
    "collectstatic",
    "reference",
    "check-certificate",
    "restore",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sap.settings")
    gc.set_threshold(200_000, 20, 20)  # bulk work makes millions of tuples, and hardly any cycles
    arguments = sys.argv[1:]
    try:
        if arguments and arguments[0] not in NEED_NO_DATABASE and not {"-h", "--help", "--version"} & set(arguments):
            django.setup()
            from sap.operations.schema import ensure_schema

            ensure_schema()
        execute_from_command_line(["sap", *arguments])
    except Refusal as refusal:
        sys.exit(str(refusal))
    except (OperationalError, InterfaceError) as error:
        sys.exit(f"The database failed: {error}\nNothing was half stored. Mend the cause and run the command again.")
    except OSError as error:
        sys.exit(f"{error}\nNothing was half stored. Mend the cause and run the command again.")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Nothing was half stored.")
