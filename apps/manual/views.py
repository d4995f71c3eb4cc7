"""Serves the manual. It holds nothing of the installation, so it needs no login."""

import mimetypes

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import conditional_page, require_safe

from apps.manual.building import site_files


@login_not_required
@require_safe
@cache_control(no_cache=True)
@conditional_page
def manual(request: HttpRequest, name: str = "") -> HttpResponse:
    if not name or name.endswith("/"):
        name += "index.html"
    if name not in site_files():
        raise Http404
    # Windows takes types from its registry, where a script may be plain text.
    media = "text/javascript" if name.endswith(".js") else mimetypes.guess_type(name)[0]
    return HttpResponse(site_files()[name](), content_type=media or "application/octet-stream")
