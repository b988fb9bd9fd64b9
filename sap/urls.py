"""All routes. The apps add theirs through sap.web.hooks."""

from django.contrib import admin
from django.urls import include, path

from sap.web import account, views
from sap.web.api.routing import api_routes
from sap.web.hooks import PORTAL, PUBLIC

admin.autodiscover()

urlpatterns = [
    path("", views.start, name="start"),
    path("login/", account.login, name="login"),
    path("logout/", account.logout, name="logout"),
    path("account/", include((account.routes, "account"))),
    path("jobs/<uuid:pk>/", views.job, name="job"),
    path("admin/", admin.site.urls),
    path("portal/", include((list(PORTAL), "portal"))),
    path("public/", include((list(PUBLIC), "public"))),
    path("api/v1/", include((api_routes(), "api"))),
]
handler403 = views.forbidden
handler404 = views.not_found
