"""Finds accounts, roles and tokens that are not as the sealed trail left them.

Until the older accounts are adopted, only what the trail tells of them can be judged.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from apps.account_trail import adopting
from apps.accounts import history
from apps.accounts.models import User
from apps.api.models import Token
from apps.facilities import audit
from apps.facilities.models import AuditEntry
from apps.handsets.models import Device
from telegrams.messages import Message, msg

_TOKENS: dict[str, type[Token | Device]] = {
    history.API_TOKENS: Token,
    history.HANDSET_TOKENS: Device,
}


@dataclass
class RecordedAccount:
    """What the trail says of one account. It is `whole` if it was created or adopted there."""

    whole: bool = False
    facts: history.Facts = field(default_factory=dict)
    roles: dict[int, list[str]] = field(default_factory=dict)
    tokens: dict[tuple[str, int], history.Facts] = field(default_factory=dict)


def account_faults() -> list[Message]:
    """Safe while people work: a change between two queries is not there on the second look."""
    first = {str(fault) for fault in _faults()}
    return [fault for fault in _faults() if str(fault) in first] if first else []


def _faults() -> Iterator[Message]:
    known = _recorded()
    if audit.installation_trail().filter(section=adopting.SECTION).exists():
        for name in User.objects.order_by("pk").values_list("username", flat=True):
            if name not in known or not known[name].whole:
                yield msg(
                    "The account {name} was made outside the audit trail. Close it unless it is "
                    "wanted, and then run “balisverk manage adopt_account” on it.",
                    name=name,
                )
    for name, recorded in known.items():
        if (account := User.objects.filter(username=name).first()) is None:
            yield msg("The account {name} is in the audit trail, but is gone.", name=name)
            continue
        facts = history.facts_of(account)
        if altered := [key for key, value in recorded.facts.items() if facts.get(key) != value]:
            yield msg(
                "The account {name} differs from the audit trail in {fields}.",
                name=name,
                fields=", ".join(altered),
            )
        yield from _role_faults(account, recorded)
        yield from _token_faults(account, recorded)


def _recorded() -> dict[str, RecordedAccount]:
    """An altered entry may hold anything; its seal shows that, so here it is only skipped."""
    found: dict[str, RecordedAccount] = defaultdict(RecordedAccount)
    entries = audit.installation_trail().values_list("section", "label", "action", "after")
    for section, name, action, after in entries.iterator():
        match section, after:
            case history.ACCOUNTS, dict():
                found[name].whole |= action == AuditEntry.Action.CREATED
                found[name].facts |= after
            case history.ROLES, {"facility": int(facility), "roles": roles}:
                found[name].roles[facility] = roles
            case adopting.SECTION, {"accounts": dict(accounts)}:
                with suppress(KeyError, TypeError, ValueError):
                    found |= {each: _adopted(told) for each, told in accounts.items()}
            case _, {"token": int(number)} if section in _TOKENS and after:
                found[name].tokens[section, number] = after
    return found


def _adopted(told: Any) -> RecordedAccount:
    roles = {int(facility): each for facility, each in told["roles"]}
    tokens = {(kind, int(pk)): facts for kind, pk, facts in told["tokens"] if kind in _TOKENS}
    return RecordedAccount(True, dict(told["facts"]), roles, tokens)


def _role_faults(account: User, recorded: RecordedAccount) -> Iterator[Message]:
    held = adopting.roles_of(account)
    for facility in sorted({*recorded.roles, *(held if recorded.whole else ())}):
        if held.get(facility, []) != recorded.roles.get(facility):
            yield msg(
                "The roles of {name} in facility {number} differ from the audit trail.",
                name=account.username,
                number=facility,
            )


def _token_faults(account: User, recorded: RecordedAccount) -> Iterator[Message]:
    held = adopting.tokens_of(account)
    for key in sorted({*recorded.tokens, *(held if recorded.whole else ())}):
        if held.get(key) != recorded.tokens.get(key):
            yield msg(
                "Token {number} of {name} differs from the audit trail.",
                name=account.username,
                number=f"{_TOKENS[key[0]].prefix}{key[1]}",
            )
