from django.urls import path

from sap.web import views
from sap.web.hooks import ADMIN_MENU, PORTAL, PORTAL_MENU, PUBLIC, PUBLIC_MENU, MenuItem

PORTAL.add(path("", views.portal_home, name="home"))
PUBLIC.add(path("", views.public_home, name="home"))

ADMIN_MENU.add(MenuItem("Home", "admin:index", "Work", "home", order=0))
PORTAL_MENU.add(MenuItem("Overview", "portal:home", order=0))
PUBLIC_MENU.add(MenuItem("Home", "public:home", order=0))
PUBLIC_MENU.add(MenuItem("API", "api:docs", order=90, description="Every route, with its OpenAPI document."))
