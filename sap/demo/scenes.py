"""How an app adds to the demo: it registers scenes in its `demo` module."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from sap.hooks import Hook


@dataclass
class Stage:
    """The invented market in which scenes play."""

    today: date
    say: Callable[[str], None]  # for the end, when the demo is ready
    users: dict[str, Any] = field(default_factory=dict)  # by login name, filled by the scene that makes the logins


@dataclass(frozen=True)
class Scene:
    name: str
    play: Callable[[Stage], None]
    # History is run to the end of the day that lies this many days before today, and then the scene plays.
    days_ago: int = 1
    always: bool = False  # it plays in a market of any size, and again whenever the demo is started, as the logins do


SCENES: Hook[Scene] = Hook("demo")
