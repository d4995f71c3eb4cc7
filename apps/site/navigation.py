"""Builds the menus from the `LINKS` of each application's urls.py."""

import importlib
import importlib.util
from functools import cache
from itertools import groupby
from types import ModuleType
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from apps.facilities.field_access import OPEN_PAGES, only_field_staff
from apps.facilities.menu import Link, Menu


@cache
def url_modules() -> list[ModuleType]:
    own = [name for name in settings.INSTALLED_APPS if name.startswith("apps.")]
    names = [f"{name}.urls" for name in own if name != "apps.site"]
    return [importlib.import_module(name) for name in names if importlib.util.find_spec(name)]


@cache
def _links() -> list[Link]:
    links = [link for module in url_modules() for link in getattr(module, "LINKS", ())]
    return sorted(links, key=lambda link: (list(Menu).index(link.menu), link.order))


def navigation(request: HttpRequest) -> dict[str, Any]:
    user = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    facility = getattr(request, "facility", None)
    in_field = only_field_staff(getattr(request, "roles", ()))
    shown = [
        (link, reverse(link.view, args=[facility.pk] if facility and link.menu != Menu.TOP else []))
        for link in _links()
        if (facility or link.menu == Menu.TOP) and (user.is_superuser or not link.administrators)
        if not in_field or link.menu == Menu.TOP or link.view in OPEN_PAGES - {"facility"}
    ]
    here = max((url for _, url in shown if request.path.startswith(url)), key=len, default="")
    opened = {link.under or link.view for link, url in shown if url == here}
    closed = {link.under for link, _ in shown if link.under} - opened
    menus = {
        menu: [
            {
                "title": link.title,
                "url": url,
                "current": url == here,
                "inner": bool(link.under),
                "folded": link.under in closed,
                "more": link.view in closed,
            }
            for link, url in links
        ]
        for menu, links in groupby(shown, key=lambda each: each[0].menu)
    }
    return {
        "top_links": menus.pop(Menu.TOP, []),
        "menus": [(menu.label, links) for menu, links in menus.items()],
        "facility": facility,
        "only_field_staff": in_field,
        "may_edit": facility is not None and "designer" in getattr(request, "roles", ()),
    }
