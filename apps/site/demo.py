"""The first accounts, and the demo facilities."""

import secrets
from collections.abc import Iterator

from django.db import transaction

from apps.accounts import first_passwords, history
from apps.accounts.models import Membership, Role, User
from apps.facilities.lifecycle import upload_plan
from apps.resources import RESOURCES
from apps.site.installation import kept_secret

ADMINISTRATOR = "administrator"


@transaction.atomic
def prepare(demo: bool) -> Iterator[tuple[str, str]]:
    """Create what is missing. Gives each account that still has the password it was given."""
    if not User.objects.filter(is_superuser=True).exists():
        _account(ADMINISTRATOR, is_superuser=True)
    if demo and not any(User.objects.named_like(role).exists() for role in Role.values):
        _load_demo()
    return _passwords([*(Role.values if demo else ()), ADMINISTRATOR])


def _load_demo() -> None:
    users = {role: _account(role, creates_facilities=role == Role.DESIGNER) for role in Role.values}
    for path in sorted((RESOURCES / "fixtures").glob("*.json")):
        facility = upload_plan(users[Role.DESIGNER], path.read_bytes())
        for role, user in users.items():
            if Membership.objects.get_or_create(user=user, facility=facility, role=role)[1]:
                history.roles_set(history.SERVER, user, facility, [], [role])


def _account(name: str, **flags: bool) -> User:
    folder = first_passwords.folder()
    folder.mkdir(mode=0o700, exist_ok=True)
    password = kept_secret(folder / name, lambda: secrets.token_hex(8))
    account = User.objects.create_user(name, None, password, **flags)
    history.created(history.SERVER, account)
    return account


def _passwords(names: list[str]) -> Iterator[tuple[str, str]]:
    first_passwords.discard_changed()
    for name in names:
        path = first_passwords.folder() / name
        if path.exists() and User.objects.filter(username=name).exists():
            yield name, path.read_text()
