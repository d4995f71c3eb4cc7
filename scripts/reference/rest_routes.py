"""The page of every REST operation, with the roles that may use it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import resolve

from apps.accounts.models import Role
from apps.api.description import description
from scripts.reference.markdown import code, table
from telegrams.plan.model import SECTIONS

_LISTS = [section.replace("_", "-") for section in SECTIONS if section != "dispensations"]
_FACILITY = "facilities/{facility_id}/"

_HEAD = f"""# REST routes

[The REST API](api.md) explains tokens, versions and errors, and `/api/v1/docs/` on the server
has every parameter and field. All routes lie under `/api/v1/`, and `…/` stands for
`{_FACILITY}`. Every role may read, except that field staff see nothing of the draft's
telegrams. A write that names no role here has the conditions of the same step on the pages.

The routes of `…/rooms/` exist for each list of the plan: {code(*_LISTS)}."""


@dataclass(frozen=True)
class Operation:
    tag: str
    route: str
    summary: str
    writers: tuple[Role, ...]


def operations() -> Iterator[Operation]:
    """Of the routes that all lists of the plan have, only those of the rooms."""
    others = "|".join(name for name in _LISTS if name != "rooms")
    for path, methods in description()["paths"].items():
        route = path.removeprefix("/api/v1/").replace(_FACILITY, "…/")
        if re.fullmatch(rf"…/({others})/({{id}}/(findings/)?)?", route):
            continue
        view = getattr(resolve(re.sub(r"{\w+}", "1", path)).func, "cls", None)
        for method, each in methods.items():
            writers = () if method == "get" else getattr(view, "writers", ())
            summary = each.get("summary", "")
            yield Operation(each["tags"][0], f"{method.upper()} {route}", summary, writers)


def blocks() -> Iterator[str]:
    yield _HEAD
    by_tag = defaultdict(list)
    for each in operations():
        roles = ", ".join(str(role.label) for role in each.writers)
        by_tag["groups" if each.tag.endswith("-groups") else each.tag].append(
            (code(each.route), each.summary, roles)
        )
    for tag, rows in by_tag.items():
        yield f"## {tag[0].upper()}{tag[1:]}"
        yield table(("Route", "What it does", "Role"), rows)
