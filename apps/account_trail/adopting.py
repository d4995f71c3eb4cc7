"""Puts on record the accounts that the trail did not see created, as they are now.

The server does so once for all, at its first start. From then on an account that the trail does
not know has come in behind its back.
"""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction

from apps.accounts import history
from apps.accounts.models import Membership, User
from apps.api.models import Token
from apps.facilities import audit
from apps.facilities.models import AuditEntry
from apps.handsets.models import Device

SECTION = "adopted"

_TOKENS: tuple[type[Token | Device], ...] = (Token, Device)


@transaction.atomic
def adopt_older_accounts() -> None:
    """Does nothing the second time."""
    if not audit.installation_trail().filter(section=SECTION).exists():
        _adopt(history.SERVER, User.objects.exclude(username__in=_created()))


@transaction.atomic
def adopt_account(account: User) -> None:
    adopt_older_accounts()
    _adopt(history.COMMAND_LINE, [account])


def roles_of(account: User) -> dict[int, list[str]]:
    """By facility."""
    held = defaultdict(list)
    for facility, role in Membership.objects.filter(user=account).values_list("facility", "role"):
        held[facility].append(role)
    return {facility: sorted(roles) for facility, roles in held.items()}


def tokens_of(account: User) -> dict[tuple[str, int], history.Facts]:
    """By section and number."""
    return {
        (model.section, token.pk): token.facts()
        for model in _TOKENS
        for token in model.objects.filter(user=account)
    }


def _created() -> list[str]:
    entries = audit.installation_trail().filter(
        section=history.ACCOUNTS, action=AuditEntry.Action.CREATED
    )
    return list(entries.values_list("label", flat=True))


def _adopt(actor: str, accounts: Iterable[User]) -> None:
    found = {
        account.username: {
            "facts": history.facts_of(account),
            "roles": [[*each] for each in roles_of(account).items()],
            "tokens": [[*key, facts] for key, facts in tokens_of(account).items()],
        }
        for account in accounts
    }
    label = ", ".join(sorted(found)) or "–"
    event = audit.Event(AuditEntry.Action.CREATED, SECTION, label, after={"accounts": found})
    audit.record_installation(None, [event], by=actor)
