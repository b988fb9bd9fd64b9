"""What the apps' admin modules build on."""

from sap.web.model_admin.base import SapAdmin, admin_url
from sap.web.model_admin.buttons import button
from sap.web.model_admin.facts import FactAdmin

__all__ = ["FactAdmin", "SapAdmin", "admin_url", "button"]
