"""Every application's urls.py holds its own routes, in full, and its links in the menu."""

from django.urls import include, path

from apps.site.health import health
from apps.site.navigation import url_modules
from apps.site.unsaved_forms import login_state

handler500 = "apps.site.failures.server_error"

urlpatterns = [
    path("health/", health, name="health"),
    path("login-state/", login_state, name="login_state"),
    path("language/", include("apps.site.language")),
    *(path("", include(module)) for module in url_modules()),
]
