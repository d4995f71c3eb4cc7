"""What holds for every request."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils.translation import get_language

from telegrams.messages import speaking

View = Callable[[HttpRequest], HttpResponse]

POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'"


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
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware
