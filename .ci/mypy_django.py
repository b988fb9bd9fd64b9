"""django-stubs' plugin, told when to stop waiting.

For an abstract model it asks mypy for another round until the last one. Among models that refer to each other no round
is ever the last, and mypy gives up; so after some rounds the plugin is told that this is the last.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

from mypy_django_plugin.main import NewSemanalDjangoPlugin

PATIENCE = 12
rounds: Counter[str] = Counter()


class Plugin(NewSemanalDjangoPlugin):
    def get_base_class_hook(self, fullname: str) -> Callable[[Any], None] | None:
        if (hook := super().get_base_class_hook(fullname)) is None:
            return None

        def impatient(context: Any) -> None:
            rounds[key := f"{context.cls.fullname} {fullname}"] += 1
            before = context.api.final_iteration
            context.api._final_iteration = before or rounds[key] > PATIENCE
            hook(context)
            context.api._final_iteration = before

        return impatient


def plugin(version: str) -> type[Plugin]:
    return Plugin
