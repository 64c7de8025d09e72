"""Django settings. An installation is configured by LABCAL_* environment variables alone (docs/operation.md)."""

import django_stubs_ext
import environ
from django.http.request import split_domain_port
from font_source_sans_pro import font_directory

from labcal.language import LOCALE_FOLDER
from labcal.resources import TEMPLATES as TEMPLATE_FOLDER
from labcal.site import variables
from labcal.site.address import public_address
from labcal.site.home import DATABASE_FILE, home_folder, secret_key

django_stubs_ext.monkeypatch()
env = environ.Env()

LABCAL_HOME = home_folder()
LABCAL_SIGNING_KEY = env.str("LABCAL_SIGNING_KEY", default="")
LABCAL_SIGNING_PASSWORD = env.str("LABCAL_SIGNING_PASSWORD", default="")
LABCAL_COUNTRY = env.str("LABCAL_COUNTRY", "")
LABCAL_BROKER_URL = variables.server("LABCAL_BROKER_URL", "redis", "rediss", "redis+socket")
LABCAL_EMAIL_URL = env.str("LABCAL_EMAIL_URL", "")
LABCAL_EMAIL_FROM = env.str("LABCAL_EMAIL_FROM", "")
LABCAL_THREADS = variables.count("LABCAL_THREADS", 0) or None
LABCAL_BEAT_SECONDS = variables.number("LABCAL_BEAT_SECONDS", 5)
LABCAL_SILENCE_SECONDS = variables.number("LABCAL_SILENCE_SECONDS", 9 * LABCAL_BEAT_SECONDS)
LABCAL_MOST_TRIALS = variables.count("LABCAL_MOST_TRIALS", 2 * 10**9)

SECRET_KEY = env.str("LABCAL_SECRET_KEY", "") or secret_key()
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("LABCAL_ALLOWED_HOSTS", default=[])]

_address = public_address()
LABCAL_URL = _address.geturl()
LABCAL_PROXY = env.str("LABCAL_PROXY", "") or ("127.0.0.1" if _address.scheme == "https" else None)
if LABCAL_URL:
    ALLOWED_HOSTS.append(split_domain_port(_address.netloc)[0])
    CSRF_TRUSTED_ORIGINS = [LABCAL_URL]
if _address.scheme == "https":
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_SSL_HOST = _address.netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

if variables.server("LABCAL_DATABASE_URL", "postgresql", "postgres"):
    DATABASES = {"default": {**env.db_url("LABCAL_DATABASE_URL"), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": LABCAL_HOME / DATABASE_FILE,
            "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "labcal.ui",
    "labcal.audit",
    "labcal.accounts",
    "labcal.jobs",
    "labcal.mail",
    "labcal.instruments",
    "labcal.traceability",
    "labcal.procedures",
    "labcal.runs",
    "labcal.certificates",
    "labcal.quality",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "labcal.site.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    # The body is first read once the view is known, by the check against forged requests.
    "labcal.site.middleware.request_size_limit",
    "labcal.accounts.access.AccessMiddleware",
]
ROOT_URLCONF = "labcal.site.urls"
CSRF_FAILURE_VIEW = "labcal.site.failures.stale_form"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_FOLDER],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "labcal.ui.filters"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "labcal.accounts.context.laboratory",
            ],
        },
    }
]
FORM_RENDERER = "labcal.ui.forms.Renderer"

# Served straight from the installed packages, so there is no collectstatic step to forget.
STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", font_directory)]
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"

# A run of 300 points with ten repeats of three inputs is one form.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("pt-br", "Português (Brasil)")]
LOCALE_PATHS = [LOCALE_FOLDER]
FORMAT_MODULE_PATH = "labcal.ui.formats"
TIME_ZONE = variables.time_zone("LABCAL_TIME_ZONE")
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {name: {"level": "ERROR"} for name in ("django.request", "fontTools", "waitress.queue")},
}
