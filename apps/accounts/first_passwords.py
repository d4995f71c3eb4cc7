"""The passwords that the server makes for its first accounts, kept on disk while they hold."""

from pathlib import Path

from django.conf import settings
from django.contrib.auth import get_user_model
from django.contrib.auth.hashers import check_password
from django.db import connection


def folder() -> Path:
    return Path(settings.DATA, "first-passwords")


def discard_if_changed(name: str, stored_hash: str) -> None:
    for path in folder().glob("*"):
        if path.name == name and not check_password(path.read_text("utf-8"), stored_hash):
            path.unlink(missing_ok=True)


def discard_changed() -> None:
    """Also finds those that an earlier version, a restore or plain SQL has outdated."""
    names, accounts = [path.name for path in folder().glob("*")], get_user_model()
    if names and accounts._meta.db_table in connection.introspection.table_names():
        # Only two columns are read, so that it works before a migration too.
        found = accounts.objects.filter(username__in=names).values_list("username", "password")
        for name, stored_hash in found:
            discard_if_changed(name, stored_hash)
