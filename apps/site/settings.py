"""Settings, taken from the environment; docs/reference/variables.md lists the variables."""

import secrets
from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext

from apps.accounts.settings import *  # noqa: F403
from apps.api import settings as api
from apps.environment import host_names, one_of, secret_token, variable, whole, yes_or_no
from apps.resources import RESOURCES
from apps.site.installation import data_folder, kept_secret
from apps.site.proxies import Networks, networks
from apps.site.service_urls import database_url, redis_url

django_stubs_ext.monkeypatch()

DATA = data_folder()
SECRET_KEY = kept_secret(DATA / "secret-key", lambda: secrets.token_urlsafe(64))
AUDIT_WITNESS = DATA / "audit-witness"
DEBUG = False

# Naming the public hosts makes these the production settings: behind a proxy that speaks HTTPS.
PUBLIC_HOSTS = variable(
    "BALISVERK_HOSTS",
    host_names,
    list[str](),
    "The public host names; setting it turns on the production settings.",
)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *PUBLIC_HOSTS]
PROXIES = variable(
    "BALISVERK_PROXIES",
    networks,
    Networks(),
    "The addresses or networks of the proxies whose `X-Forwarded-For` is believed.",
)
_HSTS = variable(
    "BALISVERK_HSTS",
    one_of({word: word for word in ("off", "host", "subdomains", "preload")}),
    "host",
    "What browsers are told to reach only by HTTPS for a year, in production: `host`, also its "
    "`subdomains`, those with `preload` too, or `off`.",
)
if PUBLIC_HOSTS:
    CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in PUBLIC_HOSTS]
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 0 if _HSTS == "off" else 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = _HSTS in ("subdomains", "preload")
    SECURE_HSTS_PRELOAD = _HSTS == "preload"
    # Django would warn of what is the operator's choice.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

ACCESS_LOG = variable(
    "BALISVERK_ACCESS_LOG", yes_or_no, False, "Whether the log gets a line for every request."
)
METRICS_TOKEN = variable(
    "BALISVERK_METRICS_TOKEN",
    secret_token,
    "",
    "The bearer token that Prometheus must send; setting it turns on `/metrics/`.",
)
LOGIN_RECORD_DAYS = variable(
    "BALISVERK_LOGIN_RECORD_DAYS",
    whole(0, 36_500),
    0,
    "Records of logins and wrong passwords are cleared after this many days; 0 means never.",
)

INSTALLED_APPS = [
    "apps.accounts",  # first, so that its changepassword takes the place of Django's
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_static",
    "django_otp.plugins.otp_totp",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "apps.facilities",
    "apps.coders",
    "apps.balise_groups",
    "apps.packets",
    "apps.jobs",
    "apps.printouts",
    "apps.exchange",
    "apps.line_plan",
    "apps.rulebook",
    "apps.review",
    "apps.api",
    "apps.handsets",
    "apps.simulation",
    "apps.proposals",
    "apps.history",
    "apps.account_trail",
    "apps.notices",
    "apps.manual",
    "apps.site",
]
MIDDLEWARE = [
    "apps.site.middleware.behind_proxies",
    "apps.site.logs.logged_requests",
    *(["apps.site.metrics.counted"] if METRICS_TOKEN else []),
    "apps.site.middleware.health_by_any_name",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "apps.site.middleware.reader_language",
    "apps.site.middleware.own_host_only",
    "apps.api.errors.uniform_errors",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.site.unsaved_forms.form_receipts",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "apps.accounts.middleware.LoginLimits",
    "apps.accounts.middleware.ProviderTrips",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
CSRF_FAILURE_VIEW = "apps.site.unsaved_forms.outdated_token"
ROOT_URLCONF = "apps.site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.site.navigation.navigation",
                "apps.site.unsaved_forms.page_user",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "apps.facilities.templatetags.balisverk",
            ],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [RESOURCES / "static"]
WHITENOISE_USE_FINDERS = True

DATABASES: dict[str, Any] = {
    "default": variable(
        "DATABASE_URL",
        database_url,
        None,
        "PostgreSQL, such as `postgresql://user@host/balisverk`; without it, SQLite is used.",
    )
    or {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA / "balisverk.sqlite3")}
}
# By engine. What the URL says goes before these.
_OPTIONS: dict[str, dict[str, Any]] = {
    # Give up on a database that has gone silent.
    "postgresql": {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 10},
    # SQLite ignores select_for_update, so each transaction takes the write lock as it begins.
    "sqlite3": {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,  # Servers and workers set their own: see apps/waiting.py.
    },
}
_DB = DATABASES["default"]
_DB.setdefault("CONN_MAX_AGE", 60)
_DB["OPTIONS"] = _OPTIONS.get(_DB["ENGINE"].rpartition(".")[2], {}) | _DB.get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Without a broker, the server process runs the tasks itself.
CELERY_BROKER_URL = variable(
    "REDIS_URL",
    redis_url,
    None,
    "The workers' broker, such as `redis://host:6379/0`; without it, the server runs the jobs.",
)
# Named for the database, so that two installations can share one Redis.
CELERY_TASK_DEFAULT_QUEUE = f"balisverk.{Path(DATABASES['default']['NAME']).name}"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# A Redis that refuses writes is a channel error, which would otherwise end the worker.
CELERY_BROKER_CHANNEL_ERROR_RETRY = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
# No request waits long for a broker that is down: the job's row is sent again later.
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 5, "socket_timeout": 10}
_SILENCE = variable(
    "BALISVERK_JOB_SILENCE",
    whole(),
    30,
    "Seconds without a heartbeat before the server starts a job again; less than 2 counts as 2.",
)
JOB_SILENCE = timedelta(seconds=max(2, _SILENCE))
JOB_LIMIT = variable(
    "BALISVERK_JOB_LIMIT", whole(1, 10**6), 1800, "Seconds that a job may run before it is stopped."
)
SERVER_PROCESSES = variable(
    "BALISVERK_PROCESSES",
    whole(1, 256),
    None,
    "Processes that serve pages; without it, one for each core, and six at most on PostgreSQL.",
)

REST_FRAMEWORK = api.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api.SPECTACULAR_SETTINGS

# A code table sends some thirty fields for each row.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 40_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("sv", "Svenska")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
TIME_ZONE = "Europe/Stockholm"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"apps": {"level": "INFO"}, "waitress.queue": {"level": "ERROR"}},
}
