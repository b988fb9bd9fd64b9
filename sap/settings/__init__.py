from sap.settings.base import *  # noqa: F403
from sap.settings.web import *  # noqa: F403
