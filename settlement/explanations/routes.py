from django.urls import path

from sap.web.access import allow
from sap.web.hooks import ADMIN, API, PORTAL
from sap.web.roles import NOBODY, PARTIES, READERS
from settlement.explanations import api, views

for site, roles in ((PORTAL, PARTIES), (ADMIN, READERS)):
    for suffix, view in (("", views.explain_amount), ("xlsx/", views.explain_spreadsheet)):
        opened = allow(roles, write=NOBODY)(view)
        site.add(path(f"explain/<str:number>/<slug:key>/{suffix}", opened, name=view.__name__))

API.add(path("explanations/<str:number>/", api.Amounts.as_view(), name="explain_document"))
API.add(path("explanations/<str:number>/<slug:key>/", api.Explained.as_view(), name="explain_amount"))
API.add(path("explanations/<str:number>/<slug:key>/xlsx/", api.Spreadsheet.as_view(), name="explain_spreadsheet"))
