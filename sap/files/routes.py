from django.urls import path

from sap.files import api, views
from sap.web.hooks import ADMIN, ADMIN_MENU, API, MenuItem, Resource

ADMIN.add(path("upload/", views.upload, name="upload"))
ADMIN.add(path("upload/<uuid:pk>/", views.upload_preview, name="upload_preview"))
ADMIN.add(path("templates/", views.tables, name="tables"))
ADMIN.add(path("templates/<slug:name>/", views.blank_template, name="template"))
ADMIN.add(path("outputs/", views.outputs, name="outputs"))
ADMIN.add(path("outputs/<slug:name>/", views.output, name="output"))

API.add(path("tables/", api.Tables.as_view(), name="tables"))
API.add(path("inputs/<slug:name>/", api.Inputs.as_view(), name="inputs"))
API.add(path("outputs/<slug:name>/", api.Output.as_view(), name="output"))
API.add(Resource("loads", api.Loads))
API.add(Resource("revisions", api.Revisions))

ADMIN_MENU.add(MenuItem("Upload files", "admin:upload", "Work", "upload", order=10))
ADMIN_MENU.add(MenuItem("Loads", "admin:files_load_changelist", "System", "inventory"))
ADMIN_MENU.add(MenuItem("Changes to inputs", "admin:files_revision_changelist", "System", "history"))
ADMIN_MENU.add(MenuItem("Blank templates", "admin:tables", "System", "draft"))
ADMIN_MENU.add(MenuItem("Output tables", "admin:outputs", "System", "download"))
