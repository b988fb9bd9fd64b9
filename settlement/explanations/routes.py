from django.urls import path

from sap.web.hooks import ADMIN, API, PORTAL
from settlement.explanations import api, views

for site in (PORTAL, ADMIN):
    site.add(path("explain/<str:number>/", views.explain_document, name="explain_document"))
    site.add(path("explain/<str:number>/<slug:key>/", views.explain_amount, name="explain_amount"))
    site.add(path("explain/<str:number>/<slug:key>/xlsx/", views.explain_spreadsheet, name="explain_spreadsheet"))

API.add(path("explanations/<str:number>/", api.Amounts.as_view(), name="explain_document"))
API.add(path("explanations/<str:number>/<slug:key>/", api.Explained.as_view(), name="explain_amount"))
API.add(path("explanations/<str:number>/<slug:key>/xlsx/", api.Spreadsheet.as_view(), name="explain_spreadsheet"))
