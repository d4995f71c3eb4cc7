"""Paging, searching and download names, the same on every page."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

PAGE_SIZE = 100

STORED = "stored"
"""The tag of an error message that reports on what was stored, and refuses nothing."""


def page_of(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> "Page[Any]":
    return Paginator(rows, size).get_page(request.GET.get("page"))


def search_text(request: HttpRequest, field: str = "q") -> str:
    return request.GET.get(field, "").replace("\0", "").strip()[:200]


def download_name(title: str, ending: str) -> str:
    return (re.sub(r"[^\w]+", "-", title).strip("-")[:80] or "balisverk") + ending
