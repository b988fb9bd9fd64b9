from django.urls import path

from sap.files import views
from sap.web.hooks import ADMIN

ADMIN.add(path("templates/<slug:name>/", views.blank_template, name="template"))
