"""How an application mounts routes: `urlpatterns = [api(path(...), ...)]` in its urls.py."""

from django.urls import URLPattern, URLResolver, include, path

ROOT = "api/"
PREFIX = f"{ROOT}v1/"


def api(*routes: URLPattern | URLResolver) -> URLResolver:
    return path(PREFIX, include(list(routes)))
