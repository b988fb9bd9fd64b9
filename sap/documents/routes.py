from django.urls import path

from sap.documents import api, views
from sap.web.access import allow
from sap.web.hooks import ADMIN, ADMIN_MENU, API, PORTAL, PORTAL_MENU, MenuItem, Resource
from sap.web.roles import NOBODY, PARTIES, READERS

PORTAL.add(path("documents/", views.documents, name="documents"))
PORTAL.add(path("documents/year/<int:year>/", views.year_zip, name="year_zip"))
PORTAL.add(path("documents/<str:number>/", views.document, name="document"))
for site, roles in ((ADMIN, READERS), (PORTAL, PARTIES)):
    serve = allow(roles, write=NOBODY)(views.document_file)
    site.add(path("documents/<str:number>/files/<slug:extension>/", serve, name="document_file"))
API.add(Resource("documents", api.Documents))
API.add(path("archives/<int:year>/", api.YearArchive.as_view(), name="year_zip"))

ADMIN_MENU.add(MenuItem("Documents", "admin:documents_document_changelist", "Billing", "description", order=10))
PORTAL_MENU.add(MenuItem("Documents", "portal:documents", order=80))
