"""Lets a user choose another language than the browser's, before logging in too."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.views.i18n import set_language


@login_not_required
def choose(request: HttpRequest) -> HttpResponse:
    """The user's e-mail follows the choice."""
    language = request.POST.get("language", "")
    if request.user.is_authenticated and language in dict(settings.LANGUAGES):
        request.user.language = language
        request.user.save(update_fields=["language"])
    return set_language(request)


urlpatterns = [path("", choose, name="set_language")]
