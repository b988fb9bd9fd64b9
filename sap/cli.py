"""The `sap` command: Django's command line on a data folder that sets itself up, with messages for errors."""

import gc
import os
import re
import sys

import django
from django.core.management import execute_from_command_line
from django.db import InterfaceError, OperationalError

from sap.core.errors import Refusal
from sap.overview import overview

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


def _in_words(error: OSError) -> str:
    if not error.filename:
        return str(error)
    in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
    return f"{error.filename}: {'A file is in the way' if in_the_way else error.strerror}."


def _dispatch(arguments: list[str]) -> None:
    if arguments in (["version"], ["--version"]):
        from importlib.metadata import version

        print(version("sap-settlement"))
    elif arguments in ([], ["help"], ["-h"], ["--help"]):
        django.setup()
        print(overview())
    else:
        if arguments[0] not in NEED_NO_DATABASE and not {"-h", "--help", "--version"} & set(arguments):
            django.setup()
            from sap.operations.schema import ensure_schema

            ensure_schema()
        execute_from_command_line(["sap", *arguments])


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "sap.settings")
    gc.set_threshold(200_000, 20, 20)  # bulk work makes millions of tuples, and hardly any cycles
    arguments = sys.argv[1:]
    try:
        _dispatch(arguments)
    except Refusal as refusal:
        sys.exit(str(refusal))
    except (OperationalError, InterfaceError) as error:
        sys.exit(f"The database failed: {error}\nNothing was half stored. Mend the cause and run the command again.")
    except OSError as error:
        sys.exit(f"{_in_words(error)}\nNothing was half stored. Mend the cause and run the command again.")
    except UnicodeEncodeError:
        # A file's name may be any bytes, so arguments are not refused until one is used as text.
        if not (garbled := [argument for argument in arguments if re.search("[\udc80-\udcff]", argument)]):
            raise
        sys.exit(f"The argument '{garbled[0]}' is not valid UTF-8. Set the terminal to UTF-8, and type it again.")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Nothing was half stored.")
