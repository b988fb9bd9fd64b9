from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from sap.commands import SapCommand
from sap.web.logins import create_login, create_token, generate_password
from sap.web.roles import Role


class Command(SapCommand):
    help = "Creates a login, and prints its generated password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--participant", help="The code of a participant user's company.")
        parser.add_argument("--tso", help="The code of a TSO user's or council member's TSO.")
        parser.add_argument("--email", default="")
        parser.add_argument("--token", action="store_true", help="Also create an API token.")

    def handle(self, *_: Any, name: str, role: str, **options: Any) -> None:
        user = create_login(name, role, participant=options["participant"], tso=options["tso"], email=options["email"])
        self.stdout.write(f"Login: {name}\nPassword: {generate_password(user)}")
        if options["token"]:
            self.stdout.write(f"Token: {create_token(user, 'From the command line', timezone.now())}")
