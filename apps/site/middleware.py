"""What holds for every request."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import get_language

from apps.site.health import health
from apps.site.proxies import client_address
from telegrams.messages import speaking

View = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
    "base-uri 'none'; object-src 'none'; frame-ancestors 'none'"
)


def behind_proxies(view: View) -> View:
    """Locks and logs then get the client's address, and not the proxy's."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        peer, forwarded = meta.get("REMOTE_ADDR", ""), meta.pop("HTTP_X_FORWARDED_FOR", "")
        meta["REMOTE_ADDR"] = client_address(peer, forwarded, settings.PROXIES)
        return view(request)

    return middleware


def health_by_any_name(view: View) -> View:
    """A monitor calls by IP address, which is none of the allowed hosts."""

    def middleware(request: HttpRequest) -> HttpResponse:
        return health(request) if request.path_info.rstrip("/") == "/health" else view(request)

    return middleware


def reader_language(view: View) -> View:
    """Findings and refusals follow the language that Django chose."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with speaking(get_language):
            return view(request)

    return middleware


def own_host_only(view: View) -> View:
    """No page runs an inline script or loads anything from another host."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = view(request)
        # A browser would also hold the way on to an identity provider against form-action.
        forms = "" if settings.OIDC_ISSUER else "; form-action 'self'"
        response.headers.setdefault("Content-Security-Policy", POLICY + forms)
        return response

    return middleware
