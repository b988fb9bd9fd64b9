from django.urls import path

from sap.web import views
from sap.web.api import general
from sap.web.hooks import ADMIN_MENU, API, PORTAL, PORTAL_MENU, PUBLIC, PUBLIC_MENU, MenuItem, Resource

PORTAL.add(path("", views.portal_home, name="home"))
PUBLIC.add(path("", views.public_home, name="home"))
API.add(path("me/", general.Caller.as_view(), name="me"))
API.add(Resource("jobs", general.Jobs))

ADMIN_MENU.add(MenuItem("Home", "admin:index", "Work", "home", order=0))
ADMIN_MENU.add(MenuItem("Background jobs", "admin:web_job_changelist", "System", "pending_actions", order=70))
ADMIN_MENU.add(MenuItem("Logins", "admin:web_membership_changelist", "System", "group", order=80))
ADMIN_MENU.add(MenuItem("API tokens", "admin:web_apitoken_changelist", "System", "key", order=80))
PORTAL_MENU.add(MenuItem("Overview", "portal:home", order=0))
PUBLIC_MENU.add(MenuItem("Home", "public:home", order=0))
PUBLIC_MENU.add(MenuItem("API", "api:docs", order=90, description="Every route, with its OpenAPI document."))
