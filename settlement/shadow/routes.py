from django.urls import path

from sap.web.hooks import ADMIN_MENU, API, PORTAL, PORTAL_MENU, MenuItem, Resource
from settlement.shadow import api, views

PORTAL.add(path("shadow/", views.shadows, name="shadows"))
PORTAL.add(path("shadow/new/", views.upload, name="new_shadow"))
PORTAL.add(path("shadow/template/", views.template, name="shadow_template"))
PORTAL.add(path("shadow/<int:pk>/", views.shadow, name="shadow"))
API.add(Resource("shadow-settlements", api.ShadowSettlements))

PORTAL_MENU.add(MenuItem("Shadow settlement", "portal:shadows", order=70))
ADMIN_MENU.add(MenuItem("Shadow settlements", "admin:shadow_shadowsettlement_changelist", "Billing", "difference", 80))
