"""What `sap help` shows: the product's own commands, without Django's many."""

from textwrap import fill

from django.conf import settings
from django.core.management import get_commands, load_command_class

FIRST = ("demo", "load", "run", "export", "verify", "explain", "serve")


def overview() -> str:
    ours = {name: app for name, app in get_commands().items() if app in settings.PRODUCT_APPS}

    def listed(names: list[str]) -> str:
        helps = ((name, load_command_class(ours[name], name).help) for name in names)
        return "\n".join(fill(text, 110, initial_indent=f"  {n:<19}", subsequent_indent=" " * 21) for n, text in helps)

    return "\n\n".join(
        [
            "Usage: sap COMMAND [options]",
            listed(list(FIRST)),
            listed(sorted(ours.keys() - set(FIRST))),
            "`sap help COMMAND` gives its options, and `sap help --commands` adds Django's own commands.",
        ]
    )
