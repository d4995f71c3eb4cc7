"""The settings for signing in and for e-mail; docs/operator/people.md explains them."""

import ipaddress
from datetime import timedelta
from email.utils import parseaddr
from urllib.parse import SplitResult, unquote, urlsplit

from apps.environment import BadVariable, one_of, text, url, variable, whole, yes_or_no


def _on_this_machine(parts: SplitResult) -> bool:
    try:
        return ipaddress.ip_address(parts.hostname or "").is_loopback
    except ValueError:
        return parts.hostname == "localhost"


def _web_address(given: str) -> str:
    parts = urlsplit(address := url("https://host.example.org", "http")(given))
    if not parts.hostname or parts.query or parts.fragment:
        raise ValueError("must be a URL such as https://host.example.org")
    if parts.scheme == "http" and not _on_this_machine(parts):
        raise ValueError("must begin with https://, unless it names this machine")
    return address


def _mail_server(given: str) -> SplitResult:
    parts = urlsplit(url("smtp+starttls://user:password@host:587", "smtp", "smtps")(given))
    if not parts.hostname:
        raise ValueError("must name a host")
    if parts.scheme == "smtp" and parts.username and not _on_this_machine(parts):
        raise ValueError("must begin with smtp+starttls:// or smtps:// if it holds a password")
    return parts


def _sender(given: str) -> str:
    name, _, host = parseaddr(sender := text(given))[1].partition("@")
    if not (name and host):
        raise ValueError("must be an address such as balisverk@example.org")
    return sender


def _require(because: str, **values: object) -> None:
    for name, value in values.items():
        if not value:
            raise BadVariable(name, f"must be set when {because} is")


AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "facilities"
LOGOUT_REDIRECT_URL = "login"

SESSION_COOKIE_AGE = 60 * variable(
    "BALISVERK_SESSION_MINUTES",
    whole(1, 366 * 24 * 60),
    14 * 24 * 60,
    "A login ends this many minutes after it began.",
)
SESSION_IDLE_SECONDS = 60 * variable(
    "BALISVERK_IDLE_MINUTES",
    whole(0, 366 * 24 * 60),
    0,
    "A login ends after this many minutes without use; 0 means never.",
)

_LENGTH = variable(
    "BALISVERK_PASSWORD_LENGTH", whole(8, 128), 8, "The fewest characters in a new password."
)
PASSWORD_KINDS = variable(
    "BALISVERK_PASSWORD_KINDS",
    whole(1, 4),
    1,
    "How many of lower case, upper case, digits and other characters a new password must mix.",
)
_RULES = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_RULES}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_RULES}.MinimumLengthValidator", "OPTIONS": {"min_length": _LENGTH}},
    {"NAME": f"{_RULES}.CommonPasswordValidator"},
    {"NAME": f"{_RULES}.NumericPasswordValidator"},
    {"NAME": "apps.accounts.password_rules.MixedCharacters"},
]
PASSWORD_RESET_TIMEOUT = 3600

AXES_FAILURE_LIMIT = variable(
    "BALISVERK_LOGIN_ATTEMPTS",
    whole(1, 100),
    5,
    "This many wrong passwords lock an account for the address that they came from.",
)
AXES_COOLOFF_TIME = timedelta(
    minutes=variable(
        "BALISVERK_LOCKOUT_MINUTES",
        whole(1, 24 * 60),
        5,
        "For how many minutes wrong passwords lock an account.",
    )
)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "apps.accounts.views.logging_in.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False

SECOND_FACTOR = variable(
    "BALISVERK_SECOND_FACTOR",
    one_of({word: word for word in ("optional", "signing", "everyone")}),
    "optional",
    "`signing` asks for a one-time code with each signature, and `everyone` also makes every"
    " account set one up.",
)
OTP_TOTP_ISSUER = "Balisverk"

OIDC_ISSUER = variable(
    "BALISVERK_OIDC_ISSUER",
    _web_address,
    "",
    "The issuer URL of an OpenID Connect provider; setting it turns on single sign-on.",
)
OIDC_CLIENT_ID = variable(
    "BALISVERK_OIDC_CLIENT_ID", text, "", "The client id that the provider gave Balisverk."
)
OIDC_CLIENT_SECRET = variable(
    "BALISVERK_OIDC_CLIENT_SECRET", text, "", "The client secret that goes with that id."
)
OIDC_NEW_ACCOUNTS = variable(
    "BALISVERK_OIDC_NEW_ACCOUNTS",
    yes_or_no,
    False,
    "Whether someone whom only the provider knows gets an account, without roles.",
)
OIDC_ONLY = variable(
    "BALISVERK_OIDC_ONLY",
    yes_or_no,
    False,
    "Whether nobody may sign with a password, and only administrators may log in with one.",
)
if OIDC_ISSUER:
    _require(
        "BALISVERK_OIDC_ISSUER",
        BALISVERK_OIDC_CLIENT_ID=OIDC_CLIENT_ID,
        BALISVERK_OIDC_CLIENT_SECRET=OIDC_CLIENT_SECRET,
    )
if OIDC_ONLY:
    _require("BALISVERK_OIDC_ONLY", BALISVERK_OIDC_ISSUER=OIDC_ISSUER)

_SMTP = variable(
    "BALISVERK_SMTP_URL",
    _mail_server,
    None,
    "The mail server, as `smtp://host`, `smtp+starttls://user:password@host` or `smtps://host`;"
    " setting it turns on e-mail.",
)
DEFAULT_FROM_EMAIL = variable(
    "BALISVERK_MAIL_FROM", _sender, "", "The sender of e-mail, such as `balisverk@example.org`."
)
SITE_URL = variable(
    "BALISVERK_URL",
    _web_address,
    "",
    "Where links in e-mail lead, such as `https://balisverk.example.org`.",
).rstrip("/")
SENDS_MAIL = _SMTP is not None
EMAIL_TIMEOUT = 20
if _SMTP:
    _require("BALISVERK_SMTP_URL", BALISVERK_MAIL_FROM=DEFAULT_FROM_EMAIL, BALISVERK_URL=SITE_URL)
    EMAIL_HOST = _SMTP.hostname
    EMAIL_PORT = _SMTP.port or {"smtp": 25, "smtp+starttls": 587, "smtps": 465}[_SMTP.scheme]
    EMAIL_HOST_USER = unquote(_SMTP.username or "")
    EMAIL_HOST_PASSWORD = unquote(_SMTP.password or "")
    EMAIL_USE_TLS = _SMTP.scheme == "smtp+starttls"
    EMAIL_USE_SSL = _SMTP.scheme == "smtps"
