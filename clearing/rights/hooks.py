"""What clearing must be told by settlement. An app answers from its `rights_hooks` module."""

from collections.abc import Callable
from datetime import datetime

from sap.hooks import Hook

# Why a participant's obligations are neither paid nor secured at that instant, or "" (HAR 39(3)(d), 42(3)(b)).
UNSECURED: Hook[Callable[[str, datetime], str]] = Hook("rights_hooks")
