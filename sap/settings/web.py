"""Settings of the web application. docs/access.md lists the environment variables."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from sap.settings.base import PRODUCT_APPS, TEMPLATE_FOLDER
from sap.settings.home import env

# Every command pays for what these import at start-up, so the admin and the API are set up only with the routes.
INSTALLED_APPS = [
    "unfold.apps.BasicAppConfig",
    "sap.web.admin_config.LateAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "axes",
    "drf_spectacular_sidecar",
    *PRODUCT_APPS,
]
MIDDLEWARE = [
    "sap.operations.health.answer_health_checks",
    "sap.operations.logs.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "sap.web.middleware.Gate",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "sap.urls"
WSGI_APPLICATION = "sap.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
FORMAT_MODULE_PATH = "sap.web.notation"
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # straight from the installed packages: nobody has to run collectstatic
DATA_UPLOAD_MAX_MEMORY_SIZE = 50 * 2**20
DATA_UPLOAD_MAX_NUMBER_FILES = 1000

SAP_URL = env.str("SAP_URL", "http://127.0.0.1:8000").rstrip("/")
SAP_REQUIRE_SECOND_FACTOR = env.bool("SAP_REQUIRE_SECOND_FACTOR", False)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", urlsplit(SAP_URL).hostname]
CSRF_TRUSTED_ORIGINS = [SAP_URL]
if SAP_URL.startswith("https://"):  # production, behind a proxy that ends TLS
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "start"
LOGOUT_REDIRECT_URL = "login"
SESSION_COOKIE_AGE = 12 * 3600
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "account/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_ADMIN = AXES_VERBOSE = False
OTP_TOTP_ISSUER = "SAP Settlement"

TEALS = "eef8f9 d5eef1 aedde3 79c3ce 3fa1b1 1b8496 0e6b7d 0f5766 124854 133c47 07262f"
UNFOLD: dict[str, Any] = {
    "SITE_TITLE": "SAP Settlement",
    "SITE_HEADER": "SAP Settlement",
    "SITE_SUBHEADER": "Single Allocation Platform",
    "SITE_SYMBOL": "electric_bolt",
    "SITE_URL": "/public/",
    "SITE_FAVICONS": [{"rel": "icon", "href": f"{STATIC_URL}sap/icon.svg"}],
    "THEME": "light",
    "SHOW_HISTORY": False,
    "STYLES": [f"{STATIC_URL}sap/sap.css"],
    "SCRIPTS": [f"{STATIC_URL}sap/sap.js"],
    "ACCOUNT": {"navigation": [{"title": "Account and API tokens", "link": "/account/"}]},
    "COLORS": {
        "primary": {
            str(weight): f"#{colour}"
            for weight, colour in zip((50, *range(100, 1000, 100), 950), TEALS.split(), strict=True)
        }
    },
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "sap.web.api.security.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["sap.web.api.security.HasRole"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "sap.web.api.conventions.ExactJsonParser",
        "rest_framework.parsers.MultiPartParser",
        "rest_framework.parsers.FormParser",
    ],
    "DEFAULT_FILTER_BACKENDS": [
        "sap.web.api.filters.Filters",
        "rest_framework.filters.SearchFilter",
    ],
    "DEFAULT_PAGINATION_CLASS": "sap.web.api.conventions.Pages",
    "DEFAULT_SCHEMA_CLASS": "sap.web.api.schema.SapSchema",
    "EXCEPTION_HANDLER": "sap.web.api.conventions.problems_response",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "SAP Settlement",
    "DESCRIPTION": "Send a token from your account page as `Authorization: Bearer <token>`. Amounts are euros, as "
    "decimal strings. A write that carries an `Idempotency-Key` can safely be sent again.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],  # enumerations stay with their fields, since many share a name such as `status`
}
