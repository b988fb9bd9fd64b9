from django.contrib.admin.apps import SimpleAdminConfig


class LateAdminConfig(SimpleAdminConfig):
    """The apps' admin modules are found when the routes are built, which commands never do."""

    default_site = "sap.web.site.SapSite"
