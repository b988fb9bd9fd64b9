"""Settings of the web application."""

from sap.settings.base import PRODUCT_APPS, TEMPLATE_FOLDER

INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", *PRODUCT_APPS]
TEMPLATES = [
    {"BACKEND": "django.template.backends.django.DjangoTemplates", "DIRS": [TEMPLATE_FOLDER], "APP_DIRS": True}
]
