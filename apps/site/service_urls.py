"""Reads the URLs of the database and the broker, for `apps.environment.variable`."""

import re
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

from apps.environment import url


def database_url(given: str) -> dict[str, Any]:
    """Django's settings for the database."""
    try:
        database = dict[str, Any](
            dj_database_url.parse(given.strip(), conn_max_age=60, conn_health_checks=True)
        )
    except ValueError:
        database = {}
    named = database.get("NAME") or "service" in database.get("OPTIONS", {})
    if not named or not database["ENGINE"].endswith((".postgresql", ".sqlite3")):
        raise ValueError("must be a URL such as postgresql://user@host/balisverk")
    return database


def redis_url(given: str) -> str:
    address = url("redis://host:6379/0", "rediss", "redis+socket")(given)
    parts = urlsplit(address)
    if parts.scheme != "redis+socket" and not re.fullmatch(r"/?[0-9]*", parts.path):
        raise ValueError("must end in the number of a Redis database, as redis://host:6379/0 does")
    return address
