"""Every application has its pages and its REST routes under the same names."""

from pathlib import Path

from django.urls import get_resolver
from rest_framework.views import APIView

import apps


def views_of(patterns):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from views_of(each.url_patterns)
        else:
            yield getattr(each.callback, "view_class", each.callback)


def is_in_its_place(view):
    package, application, *rest = view.__module__.split(".")
    if package != "apps" or application == "site":
        return True
    if isinstance(view, type) and issubclass(view, APIView):
        return "api" in (application, rest[0])
    return "views" in rest


def test_pages_are_in_views_and_rest_routes_in_api():
    views = set(views_of(get_resolver().url_patterns))
    assert len(views) > 100
    assert {view.__module__ for view in views if not is_in_its_place(view)} == set()


def test_no_module_is_called_pages():
    sources = Path(apps.__file__).parent.rglob("*.py")
    assert [path for path in sources if "pages" in (path.stem, path.parent.name)] == []
