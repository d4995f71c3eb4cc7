"""Every application's urls.py holds its own routes, in full, and its links in the menu."""

from django.urls import include, path

from apps.site.health import health
from apps.site.navigation import url_modules

handler500 = "apps.site.failures.server_error"

urlpatterns = [
    path("health/", health, name="health"),
    path("language/", include("apps.site.language")),
    *(path("", include(module)) for module in url_modules()),
]
